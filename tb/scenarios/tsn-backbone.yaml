# A loop across a car: its sensor is on CAN, behind a gateway to a TSN backbone, which it shares with a camera. The ECU
# has two cores and a lock, and the clocks of sensor and actuator are 100 ppm apart.
#
# Each image is a burst of 15 ms in a higher class than the loop's. Gates keep a part of every millisecond for the loop. With
# '--set buses.backbone.gates=null' its frames wait for the whole image, and its inputs come too late.
duration: 3 s
loops:
  steering:
    plant:
      states: [angle, rate]
      inputs: [torque]
      A: [[0, 1], [400, -2]]
      B: [0, 100]
      x0: [0.1, 0]
      uncertainty: 2%
    controller: {alpha: 8, gain: 40, solver: dense}
    platform:
      cpu: ecu
      priority: 2
      bus: backbone
      sensor_bus: chassis
      nodes: {actuator: rack}
      pcp: 5
      delay_budget: 8 ms
      drift: {sensor: 50 ppm, actuator: -50 ppm}
cpus:
  ecu:
    core: cortex-m7
    cores: 2
    tasks:
      brake: {priority: 1, period: 2 ms, wcet: 600 us, affinity: [0]}
      fusion: {priority: 3, period: 10 ms, segments: [{time: 4 ms}, {time: 200 us, lock: map}]}
      planner: {priority: 4, period: 50 ms, segments: [{time: 500 us, lock: map}, {time: 15 ms}]}
buses:
  chassis:
    bitrate: 1 Mbit/s
    nodes: {body: {queue: fifo}}
    messages:
      wheels: {id: 0x80, bytes: 8, period: 2 ms}
      doors: {id: 0x300, bytes: 4, period: 20 ms, node: body}
      lights: {id: 0x400, bytes: 8, period: 50 ms, node: body, probability: 0.5}
  backbone:
    protocol: ethernet
    propagation: 50 ns
    switches: {front: {delay: 5 us}, rear: {delay: 5 us}}
    links: [[central, front], [camera, front], [front, rear], [rear, ecu], [rear, rack]]
    gates:
      - {from: front, to: rear, schedule: &cycle [{open: [5], for: 100 us}, {open: [0, 6], for: 900 us}]}
      - {from: rear, to: ecu, schedule: *cycle}
    messages:
      image: {from: camera, to: ecu, pcp: 6, frame_bytes: 1522, burst: 120, period: 33 ms, deadline: 200 ms}
gateways:
  central: {buses: [chassis, backbone], delay: 200 us}
