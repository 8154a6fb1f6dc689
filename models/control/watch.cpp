#include <attensim/control/discretise.hpp>
#include <attensim/control/law.hpp>
#include <attensim/control/watch.hpp>

#include <cmath>

namespace attensim {
namespace {

/// The decay bound that a command started.
class DecayWatch : public Watch {
 public:
  [[nodiscard]] Nanoseconds period() const final { return period_; }

 protected:
  DecayWatch(const LawConfig& law, Nanoseconds period) : law_(law), period_(period) {}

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
    return start_value_ * std::exp(-guaranteed_rate(law_) * to_seconds(time - start_));
  }
  [[nodiscard]] Vector held_through(const Hold& hold, const Vector& x) const { return hold.F * x + hold.G * u_; }

 private:
  LawConfig law_;
  Nanoseconds period_;
  Nanoseconds lead_ = -1;
  Hold over_lead_;
  Vector u_;
  Nanoseconds start_ = 0;
  double start_value_ = 0;
};

class EventTrigger final : public DecayWatch {
 public:
  EventTrigger(const LawConfig& law, Nanoseconds delay)
      : DecayWatch(law, law.intervals.front()),
        horizon_(delay + period()),
        over_horizon_(discretise(law.model, to_seconds(horizon_))) {}

  Nanoseconds restart(const HeardCommand& command) override {
    start_bound(command);
    return command.sample_time + period();
  }
  bool fires(const Vector& x, Nanoseconds time) override {
    return value(held_through(over_horizon_, x)) > bound_at(time + horizon_);
  }
  [[nodiscard]] bool replaces_plan() const override { return true; }

 private:
  Nanoseconds horizon_;
  Hold over_horizon_;
};

class Guard final : public DecayWatch {
 public:
  Guard(const LawConfig& law, Nanoseconds period)
      : DecayWatch(law, period), over_period_(discretise(law.model, to_seconds(period))) {}

  Nanoseconds restart(const HeardCommand& command) override {
    expected_ = start_bound(command);
    return command.actuation_time + period();
  }

  bool fires(const Vector& x, Nanoseconds time) override {
    constexpr double tolerance = 1.01;
    // Between the listed instants, V may be above its bound by design.
    expected_ = held_through(over_period_, expected_);
    return value(x) > tolerance * std::max(bound_at(time), value(expected_));
  }
  [[nodiscard]] bool replaces_plan() const override { return false; }

 private:
  Hold over_period_;
  Vector expected_;
};

}  // namespace

std::unique_ptr<Watch> make_event_trigger(const LawConfig& law, Nanoseconds delay) {
  return std::make_unique<EventTrigger>(law, delay);
}

std::unique_ptr<Watch> make_guard(const LawConfig& law, Nanoseconds period) {
  return std::make_unique<Guard>(law, period);
}

}  // namespace attensim
