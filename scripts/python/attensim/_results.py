"""What the commands return."""

import html
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ._program import InputError
from ._tables import read_table, with_signal_names


def _choose_loop(loops: Mapping[str, Any], name: str | None) -> str:
    if name is None and len(loops) == 1:
        return next(iter(loops))
    if name is None or name not in loops:
        raise InputError(f"name one of the loops: {', '.join(loops) or 'there is none'}")
    return name


@dataclass(frozen=True)
class Design:
    """`data` is all of design.json."""

    data: dict[str, Any]

    @property
    def holds(self) -> bool:
        return bool(self.data["holds"])

    def loop(self, name: str | None = None) -> dict[str, Any]:
        """That loop's part of `data`: its K, intervals_ns, margin and the rest."""
        return dict(self.data["loops"][_choose_loop(self.data["loops"], name)])

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        lines = [line for loop in self.data["loops"].values() for line in (loop["verdict"], *loop["advice"])]
        return "\n".join(lines + self.data["remarks"]) or "Every deadline is met."


@dataclass(frozen=True)
class Difference:
    """Ask for `same`: whether "the difference is true" would mean yes or no is anyone's guess."""

    same: bool
    text: str

    def __bool__(self) -> bool:
        raise TypeError("ask a Difference for .same")

    def __repr__(self) -> str:
        return self.text.rstrip()


class _Folder:
    """A command's output. It holds on to `owner`, which may be what keeps a temporary folder from being removed."""

    _page: str

    def __init__(self, folder: str | os.PathLike[str], text: str = "", owner: object = None) -> None:
        self.folder = Path(folder).absolute()
        self.text = text.rstrip()
        self._owner = owner

    def _file(self, name: str, advice: str = "") -> Path:
        if not (self.folder / name).is_file():
            raise InputError(f"{self.folder}: there is no {name}{advice}")
        return self.folder / name

    def _json(self, name: str) -> dict[str, Any]:
        return dict(json.loads(self._file(name).read_bytes()))

    def __repr__(self) -> str:
        return self.text or f"{type(self).__name__}({str(self.folder)!r})"

    def _repr_html_(self) -> str:
        if not (self.folder / self._page).is_file():
            return f"<pre>{html.escape(repr(self))}</pre>"
        # A frame keeps the page's styles and script apart from the notebook's, and is saved with it.
        page = html.escape((self.folder / self._page).read_text(encoding="utf-8"))
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:40em;border:0" srcdoc="{page}"></iframe>'


class Run(_Folder):
    """A run's folder, new or stored. `loop` may be left out where there is only one."""

    _page = "report.html"

    def __init__(self, folder: str | os.PathLike[str], text: str = "", owner: object = None) -> None:
        super().__init__(folder, text, owner)
        self.summary = self._json("summary.json")
        self.passed: bool = self.summary["passed"]
        self.failures: list[str] = self.summary["failures"]
        self.warnings: list[str] = self.summary["warnings"]

    def __bool__(self) -> bool:
        return self.passed

    @cached_property
    def scenario(self) -> dict[str, Any]:
        """With every default and designed value filled in."""
        return self._json("scenario.json")

    @cached_property
    def design(self) -> Design:
        return Design(self._json("design.json"))

    def totals(self, loop: str | None = None) -> dict[str, Any]:
        return dict(self.summary["loops"][_choose_loop(self.summary["loops"], loop)])

    def states(self, loop: str | None = None) -> pd.DataFrame:
        """A row for each plant step, indexed by the time in seconds."""
        table = self._signals(loop, "states")
        return table.iloc[:, 1:].set_index(pd.Index(table.iloc[:, 0] / 1e9, name="time"))

    def executions(self, loop: str | None = None) -> pd.DataFrame:
        return self._signals(loop, "executions")

    def jobs(self) -> pd.DataFrame:
        return self._trace("jobs.csv")

    def frames(self) -> pd.DataFrame:
        return self._trace("frames.csv")

    def _trace(self, name: str) -> pd.DataFrame:
        return read_table(self._file(name, "; run it with 'csv' among the traces"))

    def _signals(self, loop: str | None, kind: str) -> pd.DataFrame:
        name = _choose_loop(self.summary["loops"], loop)
        return with_signal_names(self._trace(f"{name}.{kind}.csv"), self.scenario["loops"][name]["plant"])


class Comparison(_Folder):
    _page = "compare.html"

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each loop and law."""
        return read_table(self._file("compare.csv"))

    def run(self, law: str) -> Run:
        return Run(self.folder / law, owner=self)


class Sweep(_Folder):
    """`passed` says whether all runs did or, with `find`, whether either end did."""

    _page = "sweep.html"

    def __init__(self, folder: str | os.PathLike[str], text: str, owner: object, passed: bool) -> None:
        super().__init__(folder, text, owner)
        self.passed = passed

    def __bool__(self) -> bool:
        return self.passed

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each run."""
        return read_table(self._file("results.csv"))

    def run(self, row: int) -> Run:
        return Run(self.folder / self.table["folder"].iloc[row], owner=self)
