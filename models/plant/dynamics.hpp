#pragma once

#include <attensim/control/operating_point.hpp>
#include <attensim/core/random.hpp>
#include <attensim/plant/plant_config.hpp>

#include <memory>
#include <optional>
#include <stdexcept>

namespace attensim {

/// The plant cannot go on, as where an equation has no value. That ends the run with a verdict.
class PlantFault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A plant's physics, process noise included. Plain C++: the Plant module keeps the time, the state and the input, and
/// cuts time into spans, each of which starts where the last one ended.
class Dynamics {
 public:
  virtual ~Dynamics() = default;

  [[nodiscard]] virtual Index states() const = 0;
  [[nodiscard]] virtual Index inputs() const = 0;

  /// Moves x over a span of at most one step, under a held input. A kick may have moved x since the last span.
  virtual void advance(Vector& x, const Vector& u, Nanoseconds span) = 0;

  /// The outputs where the last span ended. The result may be `x` itself, and is valid until the next call.
  virtual const Vector& measure(const Vector& x) = 0;

  /// A state for which the steps so far were too long.
  virtual std::optional<Index> poorly_followed() { return std::nullopt; }

  /// A twin for looking ahead: over the same spans it does what this one will do, and it leaves this one as it is.
  [[nodiscard]] virtual std::unique_ptr<Dynamics> fork() const = 0;
};

/// A plant that is not linear.
class Physics {
 public:
  virtual ~Physics() = default;

  [[nodiscard]] virtual std::unique_ptr<Dynamics> start(const PlantConfig& config) const = 0;
  [[nodiscard]] virtual Probe probe() const = 0;
};

/// The kind of dynamics that the configuration describes.
std::unique_ptr<Dynamics> make_dynamics(const PlantConfig& config, RandomStream noise);

}  // namespace attensim
