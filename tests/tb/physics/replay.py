"""Prints how far a run of the pendulum in equations_test.cpp is from SciPy's solution under the same inputs.

Without its controller the plant would magnify any rounding without bound, so each hold starts from the run's state.
"""

import csv
import math
import sys

from scipy.integrate import solve_ivp


def points(name, time):
    with open(f"{sys.argv[1]}/a.{name}.csv") as file:
        return [[float(row[time]) / 1e9] + [float(row[key]) for key in ("x1", "x2", "u1")]
                for row in csv.DictReader(file)]


def rates(_, x, torque):
    return [x[1], 9.81 * math.sin(x[0]) - 0.1 * x[1] + torque]


steps = points("states", "time_ns")
holds = points("executions", "actuate_ns")
error = 0.0
for (start, *x, torque), (end, *_) in zip(holds, holds[1:] + steps[-1:]):
    motion = solve_ivp(rates, (start, end), x, "DOP853", dense_output=True, args=(torque,), rtol=1e-13, atol=1e-15).sol
    for time, *found, _ in steps + holds:
        if start < time <= end:
            error = max(error, *abs(motion(time) - found))
print(error)
