"""From a SciPy model and a step specification to a verdict, and to the slowest bus that will do."""

import numpy as np
from scipy import signal

import attensim

motor = signal.StateSpace(np.array([[0, 1], [0, -4]]), [[0], [0.5]], [[1, 0]], 0)
scenario = {
    "duration": "2 s",
    "loops": {"stage": {
        "plant": attensim.plant(motor, states=["position", "speed"], inputs=["force"], outputs=["position"],
                                saturation=20, uncertainty="5%"),
        "reference": [{"value": {"position": 0.1}}],
        "platform": {"bus": "can0"},
    }},
    "buses": {"can0": {"messages": {"limits": {"id": 0x80, "bytes": 8, "period": "10 ms"}}}},
    "requirements": {"overshoot": "5%", "settling_time": "600 ms"},
}

result = attensim.run(scenario)
print(result)
print(result.states().loc[[0.2, 0.4, 0.6], ["position", "position_reference", "force"]])

# result.scenario holds the designed controller, so this asks how much loss that very controller bears.
losses = attensim.sweep(result.scenario, {"buses.can0.loss": [0, 0.1, 0.5], "seed": range(1, 6)})
print(losses.table.groupby("buses.can0.loss")["passed"].mean())
raise SystemExit(not result.passed)
