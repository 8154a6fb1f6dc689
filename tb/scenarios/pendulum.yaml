# An inverted pendulum on a cart: the plant, how wrong it may be, a start, a rate and a gain. The rest is designed.
# States: the cart's position and speed, the pole's angle and its rate. Input: the force on the cart.
# The cart weighs 1 kg, and the bob 0.1 kg on a pole of 0.5 m.
duration: 10 s

loops:
  pendulum:
    plant:
      A:
        - [0, 1, 0, 0]
        - [0, 0, -0.981, 0]
        - [0, 0, 0, 1]
        - [0, 0, 21.582, 0]
      B: [0, 1, 0, -2]
      x0: [0, 0, 0.1, 0]
      uncertainty: 5% # of each entry of A and B
    controller:
      alpha: 1 # 1/s
      gain: 25 # the state stays within this times exp(-alpha t) |x0|
