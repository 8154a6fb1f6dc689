# No loop: a CPU and a bus that cannot keep up, at a bit time that is no whole number of nanoseconds.
duration: 60 ms
cpus:
  ecu:
    tasks:
      a: {priority: 1, period: 4 ms, wcet: 2 ms}
      b: {priority: 2, period: 5 ms, wcet: 2 ms}
      c: {priority: 2, period: 6 ms, wcet: 2 ms}
buses:
  can0:
    bitrate: 83.333 kbit/s
    messages:
      one: {id: 1, bytes: 8, period: 3 ms}
      two: {id: 0x80000, extended: true, bytes: 5, period: 4 ms}
      three: {id: 3, bytes: 1, period: 2 ms}
