# Anytime attention control of a batch reactor, beside other tasks and CAN traffic.
duration: 4 s

loops:
  reactor:
    plant:
      A:
        - [1.38, -0.208, 6.715, -5.676]
        - [-0.581, -4.29, 0, 0.675]
        - [1.067, 4.273, -6.654, 5.893]
        - [0.048, 4.273, 1.343, -2.104]
      B:
        - [0, 0]
        - [5.679, 0]
        - [1.136, -3.146]
        - [1.136, 0]
      x0: [1, 0, 1, 0]
    controller:
      K:
        - [0.036, -0.5373, -0.3344, -0.0147]
        - [1.6301, 0.5716, 0.8285, -0.2821]
      law: aac
      rates: [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6] # 1/s; the first is guaranteed
      beta: 4.63722 # 1.4 times the norm of K
      intervals: [11 ms, 21 ms, 31 ms, 41 ms, 51 ms, 61 ms]
      grants: uniform
    platform: {cpu: ecu, priority: 2, bus: can0, first_id: 0x100, delay_budget: 10 ms}

cpus:
  ecu:
    clock: 1 GHz
    tasks:
      brake: {priority: 1, period: 5 ms, wcet: 1 ms}
      logging: {priority: 3, period: 50 ms, wcet: 9 ms}

buses:
  can0:
    bitrate: 500 kbit/s
    messages:
      engine: {id: 0x80, period: 2 ms, bytes: 8}
      wheels: {id: 0x90, period: 5 ms, bytes: 8}
      cabin: {id: 0x300, period: 1 ms, bytes: 4, deadline: 5 ms}
