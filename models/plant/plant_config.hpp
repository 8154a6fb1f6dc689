#pragma once

#include <attensim/control/signals.hpp>
#include <attensim/core/time.hpp>

#include <memory>
#include <vector>

namespace attensim {

enum class Integration { exact, rk4 };

class Physics;

/// A state and an input at which a plant rests, with its outputs there. All are empty for the origin of a linear one.
struct OperatingPoint {
  Vector x{};
  Vector u{};
  Vector y{};
};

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
  /// In place of `system` and `C`, which are then its linearisation at `rest`. Only a scenario sets it.
  std::shared_ptr<const Physics> physics{};
  OperatingPoint rest{};
  bool starts_at_rest_input = false;  ///< until the first input comes, it gets that of `rest`, and not zero

  [[nodiscard]] Index outputs() const { return C.size() > 0 ? C.rows() : system.states(); }
  [[nodiscard]] Vector first_input() const { return starts_at_rest_input ? rest.u : Vector::Zero(system.inputs()); }
  [[nodiscard]] Vector start_offset() const { return rest.x.size() > 0 ? Vector(x0 - rest.x) : x0; }
  /// Nearer to `rest` than this, the state is lost in the rounding of that point.
  [[nodiscard]] double rest_resolution() const { return 1e-7 * (rest.x.cwiseAbs().sum() + rest.u.cwiseAbs().sum()); }
};

}  // namespace attensim
