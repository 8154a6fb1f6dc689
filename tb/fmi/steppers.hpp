#pragma once

#include "selection.hpp"

namespace attensim::fmi {

/// An instance that has started, of either kind.
class Stepper {
 public:
  virtual ~Stepper() = default;

  /// Empty if it has none to show.
  virtual Vector states() = 0;
  virtual Vector outputs() = 0;

  /// From the state that it is in now, or from `x` if that is not empty, under this input.
  virtual void advance(double until, const Vector& x, const Vector& u) = 0;

  /// The rates at another state. This leaves it there, with the outputs to match.
  virtual Vector probe(const Vector& x, const Vector& u) = 0;

  [[nodiscard]] virtual std::optional<Index> poorly_followed() const { return std::nullopt; }
};

/// From the FMU's own start if `x` is empty. `step` is that of the plant, in seconds.
std::unique_ptr<Stepper> start_stepper(Selection& fmu, const Vector& x, const Vector& u, double step);

}  // namespace attensim::fmi
