// `method: sampled` for a law with `tracking`: its gains, its observer and its intervals are designed together.

#include <attensim/laws/law_kind.hpp>
#include <attensim/servo/servo_design.hpp>
#include <attensim/servo/servo_law.hpp>
#include <attensim/servo/steady_state.hpp>

namespace attensim {
namespace {

class ServoKind final : public LawKind {
 public:
  explicit ServoKind(LawTraits::Pace pace) : LawKind({pace, LawTraits::Promise::settling}) {}

  [[nodiscard]] LawConfig design(LawConfig law, const DesignGoals& goals) const override {
    if (traits.has_one_interval() && law.intervals.size() > 1) throw std::invalid_argument("this law has one interval");
    if (!law.rates.empty()) law.alpha = law.rates.front();
    law.rates.clear();
    return design_servo(std::move(law), traits.pace, goals);
  }

  [[nodiscard]] LawConfig take_over(LawConfig law, const DesignGoals& /*goals*/) const override {
    if (&kind_of(law) == this) return law;
    law.alpha = guaranteed_rate(law);
    law.K = law.P = Matrix();
    law.intervals.clear();
    law.tracking->observer.clear();
    law.tracking->gains.clear();
    return law;
  }

  [[nodiscard]] Nanoseconds likely_interval(const LawConfig& law, const DesignGoals& goals) const override {
    return likely_servo_interval(law, goals);
  }

  [[nodiscard]] bool is_complete(const LawConfig& law) const override { return has_observer(law, true); }

  [[nodiscard]] std::optional<Assessment> assess(const LawConfig& law, const DesignGoals& goals,
                                                 const LoopTiming& /*timing*/) const override {
    return assess_servo(law, traits.pace, goals);
  }

  [[nodiscard]] std::unique_ptr<Law> make(const LawConfig& law, const LawContext& context) const override {
    return std::make_unique<ServoLaw>(law, traits.is_anytime(), model_of(law, context));
  }

  [[nodiscard]] Work worst_work(const LawConfig& law) const override {
    return {.states_prepared = 1, .rows_prepared = worst_observer_rows(law)};
  }

  [[nodiscard]] CoreLaw core(const LawConfig& law, const LawContext& context, Precision precision) const override {
    return ServoLaw(law, traits.is_anytime(), model_of(law, context), precision).core();
  }

 private:
  static std::shared_ptr<const ObserverModel> model_of(const LawConfig& law, const LawContext& context) {
    return std::make_shared<ObserverModel>(law, context.delay, resting_point(law));
  }
};

}  // namespace

std::unique_ptr<LawKind> servo_kind(LawTraits::Pace pace) { return std::make_unique<ServoKind>(pace); }

}  // namespace attensim
