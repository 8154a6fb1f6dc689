# A positioning stage, of which only the position is measured. No controller is given: the design finds the least
# attention that meets the requirements. At 1.5 s a cable starts to pull, and at 3 s the stage is sent back.
duration: 4.5 s
loops:
  stage:
    plant:
      states: [position, speed]
      inputs: [force]
      outputs: [position]
      A: [[0, 1], [0, -4]]
      B: [0, 0.5]
      C: [[1, 0]]
      saturation: 20
      uncertainty: 5%
      disturbance: {loads: [{at: 1.5 s, du: [-1]}]}
    reference: [{at: 0 s, value: {position: 0.1}}, {at: 3 s, value: {position: 0}}]
    platform: {cpu: ecu, priority: 2, bus: can0}
cpus:
  ecu:
    core: cortex-m4f
    tasks:
      safety: {priority: 1, period: 2 ms, wcet: 600 us}
buses:
  can0:
    messages:
      limits: {id: 0x80, period: 10 ms, bytes: 8}
requirements: {overshoot: 5%, settling_time: 600 ms, steady_error: 1%, bounds: {speed: 0.8}}
