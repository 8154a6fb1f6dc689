# MAC of a batch reactor, proven on its platform for a model that is 5% off.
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
      uncertainty: 5% # of each entry of A and B
    controller:
      alpha: 1.96 # 1/s
      gain: 5
      beta: 6
      solver: dense
    platform: {cpu: ecu, priority: 2, bus: can0, first_id: 0x100}

cpus:
  ecu:
    core: cortex-m4f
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
