"""The program's CSV files as pandas tables."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

_TEXT_COLUMNS = ("bus", "cpu", "data", "failure", "folder", "law", "loop", "message", "status", "task", "warnings")


def read_table(path: Path) -> pd.DataFrame:
    """Names stay text, even a task called NA or 1e3, and instants stay whole where some are missing."""
    columns = pd.read_csv(path, nrows=0).columns
    types = {name: str for name in columns if name in _TEXT_COLUMNS}
    missing = {name: [""] for name in columns if name not in types}
    table = pd.read_csv(path, dtype=types, keep_default_na=False, na_values=missing, float_precision="round_trip")
    gapped = [name for name in missing if name.endswith(("_ns", "core")) and table[name].dtype.kind == "f"]
    if gapped:
        table[gapped] = pd.read_csv(path, usecols=gapped, dtype="Int64")[gapped]
    return table


def with_signal_names(table: pd.DataFrame, plant: Mapping[str, Any]) -> pd.DataFrame:
    """Names the signals as the waveforms do. A column whose name a signal takes gets an underscore."""
    states, inputs = plant.get("states", []), plant.get("inputs", [])
    outputs = plant.get("outputs", [] if "C" in plant else states)
    names = {f"x{number}": name for number, name in enumerate(states, 1)}
    names |= {f"u{number}": name for number, name in enumerate(inputs, 1)}
    for number, name in enumerate(outputs, 1):
        names[f"y{number}"] = name + "_measured" if name in states else name
        names[f"r{number}"] = name + "_reference"
    names = {column: name for column, name in names.items() if column in table}
    taken = {column: column + "_" for column in table if column not in names and column in names.values()}
    return table.rename(columns=names | taken)
