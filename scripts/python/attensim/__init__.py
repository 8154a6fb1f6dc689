"""Design and simulate control loops that share a CPU and a bus, by driving the attensim program."""

from ._commands import compare, design, diff, run, sweep
from ._program import AttensimWarning, Error, InputError, RunError
from ._results import Comparison, Design, Difference, Run, Sweep
from ._scenario import plant

__version__ = "1.0.0"
__all__ = ["AttensimWarning", "Comparison", "Design", "Difference", "Error", "InputError", "Run", "RunError", "Sweep",
           "compare", "design", "diff", "plant", "run", "sweep"]
