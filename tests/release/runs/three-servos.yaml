# Three DC servos, 1000 / (s (s + 1)), with the same gain K on one CPU and one bus.
# MAC leaves room on both. Periodic u = K x needs so short a period to keep the same decay of V that it overloads them.
# To see that, add 'law: periodic' to the controller below.
duration: 1 s

loops:
  x:
    plant: &servo {A: [[0, 1], [0, -1]], B: [0, 1000], x0: [1, 0]}
    controller: &controller {alpha: 10, K: [-12, -1.011], latency: 600 us}
    platform: {cpu: ecu, priority: 1, bus: can0}
  y:
    plant: {<<: *servo, x0: [-0.5, 10]}
    controller: *controller
    platform: {cpu: ecu, priority: 2, bus: can0}
  z:
    plant: {<<: *servo, x0: [0.2, -20]}
    controller: *controller
    platform: {cpu: ecu, priority: 3, bus: can0}

cpus:
  ecu:
    tasks:
      display: {priority: 4, period: 20 ms, wcet: 4 ms}

buses:
  can0:
    bitrate: 1 Mbit/s
    messages:
      status: {id: 0x400, period: 10 ms, bytes: 8, deadline: 10 ms}
