#!/usr/bin/python3
"""Fit the cost model of `latency: counted`, print its error, and rewrite models/controller/calibrations.cpp.

The generic core is calibrated on instructions counted by valgrind, at one cycle each.
"""
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MEASURER = ROOT / "build/bin/attensim_calibrate"
TABLE = ROOT / "models/controller/calibrations.cpp"
TARGETS = [("lp_solve", "generic"), ("dense", "generic")]


@dataclass
class Decision:
    plant: int
    terms: list[float]
    cycles: float

    def predicted(self, coefficients: list[float]) -> float:
        return sum(term * coefficient for term, coefficient in zip(self.terms, coefficients))


def measure_on_host(solver: str) -> list[Decision]:
    with tempfile.NamedTemporaryFile("r") as dumps:
        lines = subprocess.run(["valgrind", "--quiet", "--tool=callgrind", "--instr-atstart=no", "--combine-dumps=yes",
                                f"--callgrind-out-file={dumps.name}", MEASURER, solver],
                               check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
        counts = [float(line.split()[1]) for line in Path(dumps.name).open() if line.startswith("totals:")]
    if len(counts) != len(lines) + 1:  # callgrind dumps once more at the exit
        raise SystemExit(f"callgrind gave {len(counts)} counts for {len(lines)} decisions")
    return [Decision(int(line.split()[0]), [float(word) for word in line.split()[1:]], count)
            for line, count in zip(lines, counts)]


def fit(decisions: list[Decision]) -> list[float]:
    """Least relative error. No coefficient is negative, so the most work gives the longest time."""
    from scipy.optimize import nnls  # only importable once main() has installed it

    rows = [[term / decision.cycles for term in decision.terms] for decision in decisions]
    return [float(f"{value:.4g}") for value in nnls(rows, [1.0] * len(rows))[0]]


def calibrate(solver: str, core: str) -> str:
    decisions = measure_on_host(solver)
    coefficients = fit([decision for decision in decisions if decision.plant % 2 == 0])
    errors = [abs(decision.predicted(coefficients) / decision.cycles - 1)
              for decision in decisions if decision.plant % 2 == 1]
    print(f"{solver} on {core}: on {len(errors)} decisions of plants that were not fitted, "
          f"mean error {sum(errors) / len(errors):.1%}, worst {max(errors):.1%}")
    headroom = 1.25 * max(decision.cycles / decision.predicted(coefficients) for decision in decisions)
    listed = ", ".join(f"{value:g}" for value in coefficients)
    return f'Calibration{{"{solver}", "{core}", {headroom:.2f}, {{{listed}}}}},\n'


def main() -> None:
    subprocess.run([ROOT / "scripts/setup.sh", "build", "test", "bench", "lint"], check=True)
    subprocess.run([ROOT / "scripts/build.sh", "release", MEASURER.name, "-DATTENSIM_TESTS=ON",
                    "-DATTENSIM_BENCHMARKS=ON"], check=True)
    rows = "".join(calibrate(solver, core) for solver, core in TARGETS)
    TABLE.write_text("// Written by scripts/calibrate.py.\n#include <attensim/controller/cost_model.hpp>\n\n"
                     "namespace attensim {\n\nstd::span<const Calibration> calibrations() {\n"
                     f"static constexpr std::array table{{\n{rows}}};\nreturn table;\n}}\n\n}}  // namespace attensim\n")
    subprocess.run(["clang-format", "-i", TABLE], check=True)


if __name__ == "__main__":
    main()
