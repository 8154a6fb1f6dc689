# A pole on a cart, from its own equations, on a busy CPU and CAN bus. The controller is designed and proven for the
# linearisation, and the run is judged on the equations. 'sweep --find loops.pole.plant.x0.2=0.1..1.5' shows from how
# far that controller rights the pole.
duration: 10 s
loops:
  pole:
    plant:
      states: [position, speed, angle, spin]
      inputs: [force]
      parameters: {cart: 1, bob: 0.2, length: 0.6, g: 9.81}
      equations:
        position: speed
        speed: acceleration
        angle: spin
        spin: (g * sin(angle) - acceleration * cos(angle)) / length
        acceleration: (force + bob * sin(angle) * (length * spin^2 - g * cos(angle))) / (cart + bob * sin(angle)^2)
      x0: [0, 0, 0.2, 0]
      uncertainty: 5%
    controller: {alpha: 0.8, gain: 20, solver: dense}
    platform: {cpu: ecu, priority: 3, bus: can0}
cpus:
  ecu:
    core: cortex-m4f
    tasks:
      current: {priority: 1, period: 1 ms, wcet: 300 us, bcet: 200 us}
      safety: {priority: 2, period: 5 ms, wcet: 1 ms, bcet: 500 us}
      display: {priority: 4, period: 50 ms, wcet: 10 ms, bcet: 5 ms}
buses:
  can0:
    messages:
      drive: {id: 0x80, bytes: 8, period: 1 ms}
      status: {id: 0x200, bytes: 8, period: 5 ms}
      log: {id: 0x300, bytes: 8, period: 10 ms}
