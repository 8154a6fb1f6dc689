#include <attensim/control/decay_watch.hpp>

namespace attensim {
namespace {

class Guard final : public DecayWatch {
 public:
  Guard(const DecayLaw& law, Nanoseconds period)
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

std::unique_ptr<Watch> make_guard(const DecayLaw& law, Nanoseconds period) {
  return std::make_unique<Guard>(law, period);
}

}  // namespace attensim
