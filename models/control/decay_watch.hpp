#pragma once

#include <attensim/control/discretise.hpp>
#include <attensim/control/watch.hpp>

#include <cmath>

namespace attensim {

/// The decay bound that a command started.
class DecayWatch : public Watch {
 public:
  [[nodiscard]] Nanoseconds period() const final { return period_; }

 protected:
  DecayWatch(const DecayLaw& law, Nanoseconds period) : law_(law), period_(period) {}

  /// Returns the state that the model expects when the new input takes effect.
  Vector start_bound(const HeardCommand& command) {
    if (const Nanoseconds lead = command.actuation_time - command.sample_time; lead != lead_) {
      lead_ = lead;
      over_lead_ = discretise(law_.model, to_seconds(lead));
    }
    Vector x = over_lead_.F * command.sample + over_lead_.G * command.old_input;
    u_ = command.new_input;
    start_ = command.actuation_time;
    start_value_ = value(x);
    return x;
  }

  [[nodiscard]] double value(const Vector& x) const { return norm_inf(law_.P * x); }
  [[nodiscard]] double bound_at(Nanoseconds time) const {
    return start_value_ * std::exp(-law_.rate() * to_seconds(time - start_));
  }
  [[nodiscard]] Vector held_through(const Hold& hold, const Vector& x) const { return hold.F * x + hold.G * u_; }

 private:
  DecayLaw law_;
  Nanoseconds period_;
  Nanoseconds lead_ = -1;
  Hold over_lead_;
  Vector u_;
  Nanoseconds start_ = 0;
  double start_value_ = 0;
};

}  // namespace attensim
