"""validate.py SCHEMA SCENARIO...: prints a line for each scenario, which is "valid" or the first fault."""
import json
import sys

import jsonschema
import yaml

with open(sys.argv[1], encoding="utf-8") as file:
    schema = json.load(file)
jsonschema.Draft7Validator.check_schema(schema)
validator = jsonschema.Draft7Validator(schema)

for path in sys.argv[2:]:
    with open(path, encoding="utf-8") as file:
        scenario = json.loads(json.dumps(yaml.safe_load(file)))  # keys become text, as they do in an editor
    fault = next(validator.iter_errors(scenario), None)
    print("valid" if fault is None else f"{'.'.join(map(str, fault.absolute_path))}: {fault.message}")
