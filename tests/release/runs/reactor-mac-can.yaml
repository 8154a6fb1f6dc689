# Minimum attention control of a batch reactor, beside other tasks and CAN traffic.
duration: 10 s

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
      law: mac
      alpha: 1.96 # 1/s
      beta: 3.3123 # the norm of K
      intervals: [75 ms, 150 ms, 225 ms, 300 ms, 375 ms, 450 ms, 525 ms, 600 ms, 675 ms]
    platform: {cpu: ecu, priority: 2, bus: can0, first_id: 0x100, delay_budget: 20 ms}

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
