#pragma once

#include <attensim/control/signals.hpp>
#include <attensim/core/time.hpp>

#include <vector>

namespace attensim {

enum class Integration { exact, rk4 };

struct PlantConfig {
  LinearSystem system;
  Vector x0;
  Integration integrator = Integration::exact;
  Nanoseconds step = millisecond;
  /// For each state, the square root of the intensity of white noise on its derivative. Empty for none.
  Vector process_noise{};
  std::vector<Kick> kicks{};   ///< in order of time
  Vector measurement_noise{};  ///< a standard deviation for each output; empty for none
  Vector saturation{};         ///< the largest magnitude of each input; empty for none
  Matrix C{};                  ///< the outputs are C x; empty if they are the states
  std::vector<Load> loads{};   ///< in order of time
  SignalNames names{};

  [[nodiscard]] Index outputs() const { return C.size() > 0 ? C.rows() : system.states(); }
};

}  // namespace attensim
