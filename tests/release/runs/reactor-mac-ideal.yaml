# The paper's minimum attention experiment: a batch reactor, with no delay anywhere.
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
      law: mac
      alpha: 1.96 # 1/s
      beta: 3.3123 # the norm of K
      intervals: [1.5 ms, 75 ms, 150 ms, 225 ms, 300 ms, 375 ms, 450 ms, 525 ms, 600 ms, 675 ms]
