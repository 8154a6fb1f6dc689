"""Python's values as a scenario's."""

import datetime
import json
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._program import InputError

_DEEPEST_NESTING = 32


def _is_system(value: Any) -> bool:
    return all(hasattr(value, name) for name in "ABC") or (hasattr(value, "den") and hasattr(value, "num")) or \
        hasattr(value, "to_tf")


def _period(system: Any, place: str, given: Any) -> Any:
    dt = getattr(system, "dt", None) if given is None else given
    if dt is True:
        raise InputError(f"{place}: the system is discrete and has no period; give it one")
    return dt or 0


def _polynomial(coefficients: Any, place: str) -> Any:
    # python-control has a polynomial for each pair of an output and an input.
    while len(coefficients) == 1 and np.ndim(coefficients[0]) > 0:
        coefficients = coefficients[0]
    if np.ndim(coefficients[0]) > 0:
        raise InputError(f"{place}: a transfer function has one input and one output here; give a state space")
    return coefficients


def _own_labels(system: Any) -> dict[str, Any]:
    """python-control's names for signals, but for its defaults such as x[0]."""
    labels = {kind + "s": getattr(system, kind + "_labels", None) for kind in ("state", "input", "output")}
    return {key: names for key, names in labels.items() if names and not any("[" in name for name in names)}


def _plant_keys(system: Any, place: str, dt: Any = None) -> dict[str, Any]:
    keys = {"dt": _period(system, place, dt), **_own_labels(system)}
    if not hasattr(system, "A"):
        fraction = system if hasattr(system, "den") else system.to_tf()
        return {"num": _polynomial(fraction.num, place), "den": _polynomial(fraction.den, place), **keys}
    matrices = {name: getattr(system, name) for name in "ABCDE" if getattr(system, name, None) is not None}
    # To measure every state is to have no C, and no observer.
    if np.array_equal(matrices.get("C", []), np.eye(np.shape(system.A)[0])):
        del matrices["C"]
    return {**matrices, **keys}


def plant(system: Any, **keys: Any) -> dict[str, Any]:
    """The keys of a plant, from an object with A, B, C and dt or a transfer function, with further `keys`."""
    if not _is_system(system):
        raise InputError(f"plant: a {type(system).__name__} has neither A, B and C nor num and den")
    return {**_plant_keys(system, "plant", keys.get("dt")), **keys}


def _system_keys(system: Any, path: tuple[str, ...], owner: Mapping[str, Any]) -> dict[str, Any]:
    """Only a plant has a period of its own. That of a model or a controller must be the one that its owner gives it."""
    place = ".".join(path)
    keys = _plant_keys(system, place)
    if path[-1] == "model":
        if keys["dt"] != owner.get("dt", 0):
            raise InputError(f"{place}: its dt of {keys['dt']} is not the plant's")
        has_own_states = "equations" in owner or "fmu" in owner
        for name in ("E",) if has_own_states else ("C", "E"):
            if "A" in keys and not np.array_equal(np.ravel(keys.get(name, [])), np.ravel(owner.get(name, []))):
                raise InputError(f"{place}: its {name} is not the plant's, and only A and B may differ; give both in "
                                 "the same states, or as transfer functions")
        return {name: keys[name] for name in ("A", "B", "num", "den", *("C" * has_own_states)) if name in keys}
    if path[-1] == "system":
        if not keys["dt"] or not hasattr(system, "A"):
            raise InputError(f"{place}: a controller must be a discrete state space, as to_ss() gives")
        return {name: getattr(system, name) for name in "ABCD" if np.size(getattr(system, name, [])) > 0}
    return keys


def _with_systems_as_keys(keys: Mapping[Any, Any], path: tuple[str, ...]) -> dict[str, Any]:
    found = {str(key): _system_keys(value, (*path, str(key)), keys) if _is_system(value) else value
             for key, value in keys.items()}
    if _is_system(keys.get("system")):
        period = keys["system"].dt
        if not np.array_equal(np.ravel(found.setdefault("intervals", period)), [period]):
            raise InputError(f"{'.'.join(path)}.intervals: the system's dt is its period; leave this key out")
    return found


def plain(value: Any, path: tuple[str, ...] = ()) -> Any:
    """The same in JSON's types."""
    place = ".".join(path)
    if len(path) > _DEEPEST_NESTING:
        raise InputError(f"{place}: values are nested deeper than the limit of {_DEEPEST_NESTING} levels")
    if value is None or isinstance(value, (bool, int, float, str)):
        return value
    if isinstance(value, complex):
        return f"{value.real}{value.imag:+}j" if value.imag else value.real
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, (datetime.timedelta, np.timedelta64)):
        return f"{np.timedelta64(value, 'ns').astype(int)} ns"
    if isinstance(value, Mapping):
        return {key: plain(item, (*path, key)) for key, item in _with_systems_as_keys(value, path).items()}
    if isinstance(value, (list, tuple, range)):
        return [plain(item, (*path, str(index))) for index, item in enumerate(value)]
    if hasattr(value, "toarray"):
        return plain(value.toarray(), path)
    if hasattr(value, "__array__"):
        array = np.asarray(value)
        if array.dtype.kind == "m":  # tolist() would drop the unit
            return plain(list(array) if array.ndim else array[()], path)
        items = array.tolist()
        return float(items) if isinstance(items, np.floating) else plain(items, path)
    if path and _is_system(value):
        return plain(_system_keys(value, path, {}), path)
    raise InputError(f"{place or 'the scenario'}: a {type(value).__name__} is no value of a scenario")


def periods_of_systems(values: Mapping[str, Iterable[Any]]) -> dict[str, Any]:
    """The `intervals` that go with controllers which are given by the dotted path of their `system`."""
    periods = {}
    for path, choices in values.items():
        owner, _, key = path.rpartition(".")
        found = {getattr(choice, "dt", None) for choice in choices if key == "system" and _is_system(choice)}
        if len(found) > 1:
            raise InputError(f"{path}: the systems differ in dt; vary {owner} itself, with a dict for each system")
        if found:
            periods[f"{owner}.intervals"] = found.pop()
    return periods


def as_yaml(value: Any, path: str = "") -> str:
    """For the key at that dotted path. A word or a quantity has no quotes, as a sweep's table shows it as given."""
    value = plain(value, tuple(filter(None, path.split("."))))
    if isinstance(value, str) and re.fullmatch(r"\w([\w .%/+-]*[\w%])?", value) and value.lower() != "null":
        return value
    return json.dumps(value, ensure_ascii=False)
