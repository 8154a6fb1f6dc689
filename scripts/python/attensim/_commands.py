"""One function for each command."""

import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._program import Answer, InputError, call
from ._results import Comparison, Design, Difference, Run, Sweep
from ._scenario import as_yaml, periods_of_systems

PathLike = str | os.PathLike[str]
Scenario = PathLike | Mapping[str, Any]
Overrides = Mapping[str, Any] | None
Scratch = tempfile.TemporaryDirectory[str] | None


def _path_argument(path: PathLike) -> str:
    text = os.fspath(path)
    return os.path.join(os.curdir, text) if text.startswith("-") else text


def _trace_option(traces: str | Iterable[str]) -> str:
    return "--trace=" + ((traces if isinstance(traces, str) else ",".join(traces)) or "none")


def _output(folder: PathLike | None) -> tuple[Path, Scratch]:
    if folder is not None:
        return Path(folder).absolute(), None
    scratch = tempfile.TemporaryDirectory(prefix="attensim-")
    return Path(scratch.name), scratch


def _ask(command: str, scenario: Scenario, overrides: Overrides, *options: str) -> Answer:
    given = overrides or {}
    settings = {**given, **periods_of_systems({path: [value] for path, value in given.items()})}
    arguments = [f"--set={path}={as_yaml(value, path)}" for path, value in settings.items()] + [*options]
    if isinstance(scenario, Mapping):
        return call([command, "-", *arguments], as_yaml(scenario))
    if not isinstance(scenario, (str, os.PathLike)):
        raise InputError(f"a scenario is a path or a dict, not a {type(scenario).__name__}")
    return call([command, _path_argument(scenario), *arguments])


def design(scenario: Scenario, *, set: Overrides = None) -> Design:
    """Designs what the scenario leaves out, and proves what it can. `set` maps dotted paths to values."""
    return Design(json.loads(_ask("design", scenario, set, "--json").text))


def run(scenario: Scenario, folder: PathLike | None = None, *, set: Overrides = None,
        traces: str | Iterable[str] = ("vcd", "csv", "report")) -> Run:
    """Simulates. Without `folder`, the files last as long as the result."""
    path, scratch = _output(folder)
    answer = _ask("run", scenario, set, f"--output={path}", _trace_option(traces))
    return Run(path, answer.text.rpartition("Results are in ")[0], scratch)


def compare(scenario: Scenario, folder: PathLike | None = None, *, set: Overrides = None,
            quick: bool = False) -> Comparison:
    """Runs the scenario under each law. `quick` leaves out the plots of attention."""
    path, scratch = _output(folder)
    answer = _ask("compare", scenario, set, f"--output={path}", *["--quick"] * quick)
    return Comparison(path, answer.text.rpartition("The page is ")[0], scratch)


def sweep(scenario: Scenario, vary: Mapping[str, Iterable[Any]] | None = None, folder: PathLike | None = None, *,
          find: tuple[str, Any, Any] | None = None, set: Overrides = None, traces: str | Iterable[str] = (),
          jobs: int | None = None, slurm: bool = False, restart: bool = False) -> Sweep:
    """Runs every combination of the values in `vary`, and bisects between the ends in `find`: (path, low, high)."""
    if slurm and folder is None:
        raise InputError("a sweep on Slurm needs a folder that the nodes can see")
    path, scratch = _output(folder)
    options = [f"--output={path}", _trace_option(traces), *["--slurm"] * slurm, *["--restart"] * restart]
    axes = {}
    for key, values in (vary or {}).items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"vary: {key} needs a list of values")
        axes[key] = list(values)
        options.append(f"--vary={key}=" + ",".join(as_yaml(value, key) for value in axes[key]))
    if find is not None:
        key, low, high = find
        options.append(f"--find={key}={as_yaml(low, key)}..{as_yaml(high, key)}")
    if jobs is not None:
        options.append(f"--jobs={jobs}")
    answer = _ask("sweep", scenario, {**(set or {}), **periods_of_systems(axes)}, *options)
    return Sweep(path, answer.text.rpartition("Results are in ")[0], scratch, answer.yes)


def diff(first: Run | PathLike, second: Run | PathLike, *, tolerance: Any = 0) -> Difference:
    """Compares the timing traces of two runs. `tolerance` is a time, such as "10 us"."""
    folders = [_path_argument(side.folder if isinstance(side, Run) else side) for side in (first, second)]
    answer = call(["diff", *folders, f"--tolerance={as_yaml(tolerance, 'tolerance')}"])
    return Difference(answer.yes, answer.text)
