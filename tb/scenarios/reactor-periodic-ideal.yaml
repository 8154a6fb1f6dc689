# The batch reactor under periodic control, with a discrete LQR gain that was made for its period.
# It keeps the rate, the gain and the input bound of reactor-mac-ideal with fewer executions.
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
      law: periodic
      alpha: 1.96 # 1/s
      gain: 22
      intervals: [1.6 s]
      K:
        - [0.13082, -0.07104, 0.07489, -0.12283]
        - [1.01699, 0.1797, 0.726, -0.36827]
