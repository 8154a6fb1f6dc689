# A pendulum on a CPU and an on-chip bus. own_scenario.cpp adds modules of its own to both.
duration: 2 s

loops:
  arm:
    plant: {A: "[0 1; 9.81 0]", B: "[0; 1]", x0: [0.2, 0]}
    controller: {alpha: 2, solver: dense}
    platform: {cpu: ecu, priority: 1, bus: soc, delay_budget: 1 ms}

cpus:
  ecu: {clock: 200 MHz}

buses:
  soc: {protocol: on_chip, clock: 10 MHz}
