#pragma once

#include <attensim/control/law_config.hpp>

#include <complex>

namespace attensim {

/// Wishes for the parts of a law that are left to the design. All are optional.
struct DesignGoals {
  Matrix Q{};  ///< LQR weights on the state and the input
  Matrix R{};
  std::vector<std::complex<double>> poles{};  ///< of A + B K, in place of LQR
  double gain = 0;                            ///< the c to meet in |x(t)| <= c exp(-alpha t) |x(0)|
  Nanoseconds shortest_interval = 0;          ///< what the platform's delay needs
};

/// Fills in whichever of K, P, beta, intervals and rates are empty. Where the rate cannot be had it returns the best
/// that it found, and certify() says what is wrong. Throws std::invalid_argument if the sizes do not fit.
LawConfig design_controller(LawConfig law, const DesignGoals& goals = {});

}  // namespace attensim
