# A PID for a motor's angle, as a periodic task below two others. Its jobs start late and are interrupted, so it reads
# and writes with jitter. 'design' gives its margins, and 'sweep --find cpus.ecu.tasks.vision.wcet=1ms..15ms' its limit.
duration: 2 s
loops:
  motor:
    plant:
      outputs: [angle]
      inputs: [voltage]
      num: [400]
      den: [1, 8, 0]
      saturation: 3
      disturbance: {loads: [{at: 1 s, du: [0.3]}]}
    reference: [{at: 0 s, value: {angle: 1}}]
    controller:
      law: pid
      pid: {kp: 1.5, ki: 8, kd: 0.07, tf: 4 ms, b: 0.6}
      intervals: [10 ms]
      latency: 1 ms
    platform: {cpu: ecu, priority: 3, trigger: timer}
cpus:
  ecu:
    tasks:
      current: {priority: 1, period: 1 ms, wcet: 300 us}
      vision: {priority: 2, period: 33 ms, wcet: 5 ms, bcet: 1 ms}
requirements: {overshoot: 10%, settling_time: 500 ms, steady_error: 1%}
