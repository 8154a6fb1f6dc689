#pragma once

#include <attensim/control/linear_system.hpp>
#include <attensim/core/time.hpp>

#include <vector>

namespace attensim {

enum class Integration { exact, rk4 };

struct Kick {
  Nanoseconds at;
  Vector dx;
};

struct PlantConfig {
  LinearSystem system;
  Vector x0;
  Integration integrator = Integration::exact;
  Nanoseconds step = millisecond;
  /// For each state, the square root of the intensity of white noise on its derivative. Empty for none.
  Vector process_noise{};
  std::vector<Kick> kicks{};   ///< in order of time
  Vector measurement_noise{};  ///< a standard deviation for each state; empty for none
  Vector saturation{};         ///< the largest magnitude of each input; empty for none
};

}  // namespace attensim
