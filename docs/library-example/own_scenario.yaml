# Two pendulums on a CPU and an on-chip bus. own_scenario.cpp adds modules of its own to both, and the second's law.
# The design does not know of those modules, so the delay budgets leave room for them.
duration: 2 s

loops:
  arm:
    plant: {A: "[0 1; 9.81 0]", B: "[0; 1]", x0: [0.2, 0]}
    controller: {alpha: 2, solver: dense}
    platform: {cpu: ecu, priority: 1, bus: soc, delay_budget: 1 ms}
  pole:
    plant: {A: "[0 1; 9.81 0]", B: "[0; 1]", x0: [0.1, 0]}
    controller: {law: smoothed, smoothed: {gain: [-25, -8]}, intervals: 10 ms, latency: 50 us}
    platform: {cpu: ecu, priority: 0, bus: soc, delay_budget: 1 ms}

cpus:
  ecu: {clock: 200 MHz}

buses:
  soc: {protocol: on_chip, clock: 10 MHz}
