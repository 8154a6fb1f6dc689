# The paper's anytime attention experiment: a batch reactor, with intervals drawn at random.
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
