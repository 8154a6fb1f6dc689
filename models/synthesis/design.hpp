#pragma once

#include <attensim/control/law_config.hpp>
#include <attensim/control/signals.hpp>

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

/// What each step of the reference must keep to. Shares are of the step's size.
struct StepLimits {
  std::optional<double> overshoot{};
  std::optional<Nanoseconds> rise_time{};      ///< from 10% to 90%
  std::optional<Nanoseconds> settling_time{};  ///< to within 2%
  std::optional<double> steady_error{};        ///< before each later event, and at the end

  [[nodiscard]] bool any() const { return overshoot || rise_time || settling_time || steady_error; }
};

/// What a loop with LawConfig::tracking goes through, from DesignGoals::x0, and what is required of it then.
struct Manoeuvre {
  Nanoseconds duration = 0;
  Reference reference{};
  std::vector<Load> loads{};
  std::vector<Kick> kicks{};
  StepLimits limits{};
  Vector bounds{};  ///< on the magnitude of each state, then input, then output; infinite or empty for none
  SignalNames names{};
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
  Manoeuvre manoeuvre{};
  ClockError clocks{};
};

/// Fills in whichever of K, P, beta, intervals and rates are empty. Where the rate cannot be had it returns the best
/// that it found, and certify() says what is wrong. Throws std::invalid_argument if the sizes do not fit.
LawConfig design_controller(LawConfig law, const DesignGoals& goals = {});

}  // namespace attensim
