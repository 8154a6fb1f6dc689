#include <attensim/control/decay_watch.hpp>

namespace attensim {
namespace {

/// Each command starts a new bound from wherever V has got to, so small excesses could add up unseen. This compares V
/// across commands, and shortens the holds for good when a wrong model keeps it from falling.
class HoldLimit {
 public:
  HoldLimit(double rate, double noise) : rate_(rate), noise_(noise) {}

  [[nodiscard]] Nanoseconds limit() const { return limit_; }

  /// At a check: V, and the V of the model's error.
  void check(double value, double error) {
    constexpr double beyond_rounding = 1e-5;
    constexpr double kick = 2;
    has_strayed_ = has_strayed_ || error > beyond_rounding * value;
    has_jumped_ = has_jumped_ || (error > last_value_ && value > kick * last_value_);
    last_value_ = value;
  }

  void restart(double value, Nanoseconds time) {
    constexpr int persistent = 3;  // holds in a row that the model got wrong; a kick spoils two at most
    constexpr double share_of_rate = 0.25;
    constexpr double lag = 2;
    const Nanoseconds hold = time - std::exchange(last_time_, time);
    strays_ = std::exchange(has_strayed_, false) ? std::min(strays_ + 1, persistent) : 0;
    level_ *= std::exp(-share_of_rate * rate_ * to_seconds(hold));
    longest_ = std::max(longest_, hold);
    last_value_ = value;
    // Jumps that keep coming are the model's doing.
    const bool was_kicked = has_jumped_ && calm_holds_ >= calm;
    calm_holds_ = std::exchange(has_jumped_, false) ? 0 : std::min(calm_holds_ + 1, calm);
    const bool is_explained = was_kicked || strays_ < persistent || value < noise_;
    if (!is_explained && value > level_ && value <= lag * level_) return;
    if (!is_explained && value > level_) limit_ = std::min(limit_, longest_) / 3;
    level_ = value;
    longest_ = hold;
  }

 private:
  static constexpr int calm = 6;  ///< holds without a jump, after which one counts as a kick

  double rate_;
  double noise_;
  Nanoseconds limit_ = never;
  double level_ = 0;         ///< what V should be below by now
  Nanoseconds longest_ = 0;  ///< of the holds since that was set
  int strays_ = 0;
  int calm_holds_ = calm;
  bool has_strayed_ = false;
  bool has_jumped_ = false;
  double last_value_ = 0;
  Nanoseconds last_time_ = 0;
};

class Guard final : public DecayWatch {
 public:
  Guard(const DecayLaw& law, const GuardSettings& settings)
      : DecayWatch(law, settings.period),
        over_period_(discretise(law.model, to_seconds(settings.period))),
        holds_(law.rate(), settings.noise * norm_inf(law.P)) {}

  Nanoseconds restart(const HeardCommand& command) override {
    expected_ = start_bound(command);
    actuation_ = command.actuation_time;
    holds_.restart(value(expected_), actuation_);
    return actuation_ + period();
  }

  bool fires(const Vector& x, Nanoseconds time) override {
    constexpr double tolerance = 1.01;
    // Between the listed instants, V may be above its bound by design.
    expected_ = held_through(over_period_, expected_);
    const double seen = value(x);
    holds_.check(seen, value(x - expected_));
    return seen > tolerance * std::max(bound_at(time), value(expected_)) || time - actuation_ >= holds_.limit();
  }
  [[nodiscard]] bool replaces_plan() const override { return false; }

 private:
  Hold over_period_;
  Vector expected_;
  Nanoseconds actuation_ = 0;
  HoldLimit holds_;
};

}  // namespace

std::unique_ptr<Watch> make_guard(const DecayLaw& law, const GuardSettings& settings) {
  return std::make_unique<Guard>(law, settings);
}

}  // namespace attensim
