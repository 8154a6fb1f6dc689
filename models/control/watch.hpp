#pragma once

#include <attensim/control/law_traits.hpp>

#include <memory>

namespace attensim {

/// What a sensor knows when it hears a command.
struct HeardCommand {
  const Vector& sample;
  const Vector& old_input;
  const Vector& new_input;
  Nanoseconds sample_time;
  Nanoseconds actuation_time;
};

/// Runs at the sensor, between samples, and decides from periodic measurements whether to wake the controller.
class Watch {
 public:
  virtual ~Watch() = default;

  /// Returns the instant of the first check.
  virtual Nanoseconds restart(const HeardCommand& command) = 0;
  [[nodiscard]] virtual Nanoseconds period() const = 0;
  virtual bool fires(const Vector& x, Nanoseconds time) = 0;
  /// Whether it alone decides when to sample, or only comes before the instant that the command set.
  [[nodiscard]] virtual bool replaces_plan() const = 0;
};

struct GuardSettings {
  Nanoseconds period = 0;  ///< 0 for no guard
  double noise = 0;        ///< the |x| that the loop's noise can account for
};

/// Fires when V is above its bound and above what the model predicts, so never on the nominal plant. Where a wrong
/// model keeps V from falling, it also shortens the holds.
std::unique_ptr<Watch> make_guard(const DecayLaw& law, const GuardSettings& settings);

}  // namespace attensim
