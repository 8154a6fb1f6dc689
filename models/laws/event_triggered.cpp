#include <attensim/control/decay_watch.hpp>
#include <attensim/control/state_feedback.hpp>
#include <attensim/laws/decay_kind.hpp>

// u = K x, whenever the sensor asks for it.
namespace attensim {
namespace {

/// Fires when V would be above its bound by the time that an input from the next check could act.
class EventTrigger final : public DecayWatch {
 public:
  EventTrigger(const DecayLaw& law, Nanoseconds delay)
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

class EventTriggeredKind final : public DecayKind {
 public:
  EventTriggeredKind() : DecayKind({.pace = LawTraits::Pace::watched}, make_with<StateFeedback>) {}

  [[nodiscard]] std::unique_ptr<Watch> make_watch(const LawConfig& law, const LawContext& context,
                                                  const GuardSettings& /*guard*/) const override {
    return std::make_unique<EventTrigger>(with_traits(law), context.delay);
  }
  [[nodiscard]] Work worst_work(const LawConfig& /*law*/) const override { return {.states_prepared = 1}; }
};

}  // namespace

std::unique_ptr<LawKind> event_triggered_kind() { return std::make_unique<EventTriggeredKind>(); }

}  // namespace attensim
