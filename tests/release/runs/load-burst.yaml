# Anytime attention under a scheduler that grants intervals from the load.
# From 1 s to 2 s a video task takes most of the CPU: the granted intervals
# lengthen, the search is cut short, and both recover when the load lifts. See `interval` and `limited` in the waveforms.
# `design` says that video may miss its deadline: its bounds take AAC at its shortest interval, whatever the load.
duration: 3 s

loops:
  pendulum:
    plant:
      A: [[0, 1], [9.81, 0]]
      B: [0, 1]
      x0: [0.2, 0]
      disturbance: {std: [0, 0.02]}
    controller:
      law: aac
      rates: [1, 2, 3, 4, 6, 8]
      intervals: [10 ms, 20 ms, 40 ms, 80 ms]
      grants: scheduler
    platform: {cpu: ecu, priority: 1}

cpus:
  ecu:
    clock: 100 MHz
    tasks:
      housekeeping: {priority: 2, period: 25 ms, wcet: 5 ms}
      audio: {priority: 3, period: 100 ms, wcet: 35 ms, start: 0.6 s, stop: 2.4 s}
      video: {priority: 4, period: 200 ms, wcet: 85 ms, start: 1 s, stop: 2 s, deadline: 400 ms}

requirements:
  peak_state: 1
  deadline_misses: 0
