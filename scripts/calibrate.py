#!/usr/bin/python3
"""Fit the cost model of `latency: counted`, print its error, and rewrite models/controller/calibrations.cpp.

The generic core is fitted to instructions counted by valgrind, at one cycle each, and the Cortex-M cores to the
emulator. Half of the plants are fitted, and the error is that of the other half.
"""
import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
MEASURER = ROOT / "build/bin/attensim_calibrate"
TABLE = ROOT / "models/controller/calibrations.cpp"


class Target(NamedTuple):
    solver: str
    core: str
    precision: str


TARGETS = [Target(solver, "generic", "float64") for solver in ("lp_solve", "dense")] + [
    Target("dense", core, precision) for core in ("cortex-m4f", "cortex-m7") for precision in ("float32", "float64")]


@dataclass
class Decision:
    plant: int
    cycles: float
    terms: list[float]
    host_terms: list[float]


def predicted(terms: list[float], coefficients: list[float]) -> float:
    return sum(term * coefficient for term, coefficient in zip(terms, coefficients, strict=True))


def measure(target: Target, wrapper: list[str]) -> list[Decision]:
    output = subprocess.run([*wrapper, str(MEASURER), *target], check=True, stdout=subprocess.PIPE, text=True,
                            env=os.environ | {"SYSTEMC_DISABLE_COPYRIGHT_MESSAGE": "1"}).stdout
    rows = [[float(word) for word in line.split()] for line in output.splitlines()]
    return [Decision(int(row[0]), row[1], row[2:len(row) // 2 + 1], row[len(row) // 2 + 1:]) for row in rows]


def measure_with_valgrind(target: Target) -> list[Decision]:
    with tempfile.NamedTemporaryFile() as dumps:
        decisions = measure(target, ["valgrind", "--quiet", "--tool=callgrind", "--instr-atstart=no",
                                     "--combine-dumps=yes", f"--callgrind-out-file={dumps.name}"])
        lines = Path(dumps.name).read_text().splitlines()
    counts = [float(line.split()[1]) for line in lines if line.startswith("totals:")]
    for decision, count in zip(decisions, counts[:-1], strict=True):  # callgrind dumps once more at the exit
        decision.cycles = count
    return decisions


def fit(decisions: list[Decision]) -> list[float]:
    """Least relative error. No coefficient is negative, so the most work gives the longest time."""
    from scipy.optimize import nnls  # only importable once main() has installed it

    rows = [[term / decision.cycles for term in decision.terms] for decision in decisions]
    return [float(f"{value:.4g}") for value in nnls(rows, [1.0] * len(rows))[0]]


def calibrate(target: Target) -> str:
    decisions = measure_with_valgrind(target) if target.core == "generic" else measure(target, [])
    coefficients = fit([decision for decision in decisions if decision.plant % 2 == 0])
    errors = [abs(predicted(decision.host_terms, coefficients) / decision.cycles - 1)
              for decision in decisions if decision.plant % 2 == 1]
    headroom = 1.25 * max(decision.cycles / predicted(decision.terms, coefficients) for decision in decisions)
    print(f"{' '.join(target)}: mean error {sum(errors) / len(errors):.1%}, worst {max(errors):.1%}, "
          f"on {len(errors)} decisions; headroom {headroom:.2f}")
    listed = ", ".join(f"{value:g}" for value in coefficients)
    return (f'Calibration{{"{target.solver}", "{target.core}", Precision::{target.precision}, {headroom:.2f}, '
            f'{{{listed}}}}},\n')


def main() -> None:
    subprocess.run([ROOT / "scripts/setup.sh", "build", "test", "emulator", "bench", "lint"], check=True)
    subprocess.run([ROOT / "scripts/build.sh", "release", MEASURER.name, "-DATTENSIM_TESTS=ON",
                    "-DATTENSIM_BENCHMARKS=ON"], check=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        rows = "".join(pool.map(calibrate, TARGETS))
    TABLE.write_text("// Written by scripts/calibrate.py.\n#include <attensim/controller/cost_model.hpp>\n\n"
                     "namespace attensim {\n\nstd::span<const Calibration> calibrations() {\n"
                     f"static constexpr std::array table{{\n{rows}}};\nreturn table;\n}}\n\n"
                     "}  // namespace attensim\n")
    subprocess.run(["clang-format", "-i", TABLE], check=True)


if __name__ == "__main__":
    main()
