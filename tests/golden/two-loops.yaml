# Both laws, preemption, and 11- and 29-bit identifiers on one bus.
duration: 600 ms
seed: 7
loops:
  cart:
    plant: &plant {A: [[0, 1], [0, 0]], B: [0, 1], x0: [1, -0.5]}
    controller: &controller
      alpha: 4
      K: [-200, -30]
      P: [[20, 1], [10, 1]]
      beta: 300
      intervals: [20 ms, 40 ms, 60 ms, 80 ms]
      latency: 1.5 ms
    platform: {cpu: ecu, priority: 2, bus: can0, first_id: 0x100, delay_budget: 12 ms}
  crane:
    plant: *plant
    controller: {<<: *controller, law: aac, rates: [1, 2, 4, 8], intervals: [15 ms, 25 ms, 35 ms]}
    platform: {cpu: ecu, priority: 3, bus: can0, first_id: 0x4800000, extended: true, encoding: float64, delay_budget: 14 ms}
cpus:
  ecu:
    tasks:
      fast: {priority: 1, period: 7 ms, wcet: 2 ms}
      slow: {priority: 4, period: 60 ms, wcet: 13 ms, offset: 3 ms}
buses:
  can0:
    bitrate: 500 kbit/s
    messages:
      high: {id: 0x50, bytes: 8, period: 9 ms}
      low: {id: 0x700, data: "ff00ff", period: 11 ms}
