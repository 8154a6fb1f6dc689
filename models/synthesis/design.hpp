#pragma once

#include <attensim/control/law_config.hpp>

#include <complex>
#include <functional>

namespace attensim {

/// How large the state may be under noise, over a run from x0.
struct NoiseGoal {
  double rms_state = 0;  ///< 0 for no limit
  Nanoseconds duration = 0;
  Vector measurement_noise{};  ///< as in PlantConfig
  Vector process_noise{};
};

/// Wishes for the parts of a law that are left to the design. All are optional.
struct DesignGoals {
  Matrix Q{};  ///< LQR weights on the state and the input
  Matrix R{};
  std::vector<std::complex<double>> poles{};  ///< of A + B K, in place of LQR
  double gain = 0;                            ///< the c to meet in |x(t)| <= c exp(-alpha t) |x(0)|
  Nanoseconds shortest_interval = 0;          ///< what the platform's delay needs

  // What Method::sampled also designs for.
  Nanoseconds delay = 0;                     ///< the loop's delay budget
  Precision precision = Precision::float32;  ///< the narrowest numbers on the wire or in the controller
  Vector x0{};                               ///< no input is to saturate from a state of this size
  NoiseGoal noise{};
  bool gives_advice = true;                         ///< on what can be met instead, which takes a search of its own
  std::function<void(double share)> on_progress{};  ///< called often; a design may end well before the share is 1
};

/// Fills in whichever of K, P, beta, intervals and rates are empty. Where the rate cannot be had it returns the best
/// that it found, and certify() says what is wrong. Throws std::invalid_argument if the sizes do not fit.
LawConfig design_controller(LawConfig law, const DesignGoals& goals = {});

}  // namespace attensim
