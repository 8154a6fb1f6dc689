"""Calls the program, and turns its exit status and diagnostics into exceptions and warnings."""

import errno
import os
import re
import shutil
import signal
import subprocess
import warnings
from collections.abc import Sequence
from dataclasses import dataclass


class Error(Exception):
    """The text is the program's message."""


class InputError(Error, ValueError):
    """The scenario or an argument is wrong."""


class RunError(Error, RuntimeError):
    """The command could not finish."""


class AttensimWarning(UserWarning):
    """A note or a warning of the program's."""


@dataclass(frozen=True)
class Answer:
    yes: bool
    text: str


def find_program() -> str:
    named = os.environ.get("ATTENSIM")
    found = shutil.which(named or "attensim")
    if found is None:
        raise RunError(f"ATTENSIM is {named!r}, which is no program" if named else
                       "the attensim program is not on PATH; install it, or set ATTENSIM to its path")
    return found


def _communicate(command: Sequence[str], scenario: str) -> tuple[int, str, str]:
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          encoding="utf-8", errors="replace") as process:
        try:
            output, diagnostics = process.communicate(scenario)
        except KeyboardInterrupt:
            # Unlike a kill, this lets a sweep end its runs and cancel its Slurm array.
            process.send_signal(signal.SIGINT)
            process.wait()
            raise
    return process.returncode, output, diagnostics


def call(arguments: Sequence[str], scenario: str = "") -> Answer:
    """Runs the program, with `scenario` on its standard input."""
    try:
        status, output, diagnostics = _communicate([find_program(), *arguments], scenario)
    except OSError as error:
        if error.errno == errno.E2BIG:
            raise InputError("the overrides are too long for a command; put large values in the scenario") from None
        raise RunError(f"cannot start attensim: {error}") from None

    # A dictionary has no lines, so the key's path is all of its place.
    diagnostics = re.sub(r"(?m)^(\w+: )(?:/.*/)?stdin:\d+: ", r"\1", diagnostics)
    remarks, *fault = re.split(r"(?m)^error: ", diagnostics, maxsplit=1)
    if status in (0, 1) or fault:
        for remark in filter(str.strip, re.split(r"(?m)^(?:note|warning): ", remarks)):
            warnings.warn(remark.strip(), AttensimWarning, stacklevel=4)
    if status in (0, 1):
        return Answer(status == 0, output)
    message = (fault[0] if fault else diagnostics or output).strip() or f"attensim ended with status {status}"
    raise InputError(message) if status == 2 else RunError(message)
