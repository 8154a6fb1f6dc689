// A law of the paper's method, with `tracking`: it is designed for the whole state, and steers an observer's estimate.

#include <attensim/laws/law_kind.hpp>
#include <attensim/servo/observed_law.hpp>
#include <attensim/servo/servo_design.hpp>

namespace attensim {
namespace {

LawConfig for_whole_state(LawConfig law) {
  law.tracking.reset();
  return law;
}

class ObservedKind final : public LawKind {
 public:
  explicit ObservedKind(std::shared_ptr<const LawKind> inner)
      : LawKind({inner->traits.pace, LawTraits::Promise::settling, inner->traits.solves_programs}),
        inner_(std::move(inner)) {}

  [[nodiscard]] LawConfig design(LawConfig law, const DesignGoals& goals) const override {
    if (traits.pace == LawTraits::Pace::watched) {
      throw std::invalid_argument("law " + law.name +
                                  " has the sensor watch the whole state, so it takes no C, reference or loads");
    }
    if (!(law.alpha > 0)) throw std::invalid_argument("law " + law.name + " needs 'alpha' under 'method: paper'");
    return add_observer(inner_->design(std::move(law), goals), goals);
  }

  [[nodiscard]] LawConfig take_over(LawConfig law, const DesignGoals& goals) const override {
    if (&kind_of(law) == this) return law;
    const Tracking& given = *law.tracking;
    const Tracking tracking{
        .C = given.C, .referenced = given.referenced, .has_loads = given.has_loads, .origin = given.origin};
    if (!(guaranteed_rate(law) > 0) || traits.pace == LawTraits::Pace::watched) return law;  // design() will refuse it
    law = inner_->take_over(for_whole_state(std::move(law)), goals);
    law.tracking = tracking;
    return law;
  }

  [[nodiscard]] bool is_complete(const LawConfig& law) const override {
    return inner_->is_complete(law) && has_observer(law, false);
  }

  [[nodiscard]] Certificate certify(const LawConfig& law, double required_gain) const override {
    return inner_->certify(law, required_gain);
  }

  [[nodiscard]] std::optional<Assessment> assess(const LawConfig& law, const DesignGoals& goals,
                                                 const LoopTiming& /*timing*/) const override {
    LawConfig quick = law;
    quick.solver = "dense";
    return assess_observed(law, traits.is_anytime(), goals, [&] { return make(quick, {.delay = goals.delay}); });
  }

  [[nodiscard]] std::unique_ptr<Law> make(const LawConfig& law, const LawContext& context) const override {
    return make_observed(law, context, inner_->make(law, context));
  }

  [[nodiscard]] Work worst_work(const LawConfig& law) const override {
    Work work = inner_->worst_work(law);
    work.rows_prepared += worst_observer_rows(law);
    return work;
  }

  [[nodiscard]] int program_rows(const LawConfig& law, int interval) const override {
    return inner_->program_rows(law, interval);
  }

  [[nodiscard]] CoreLaw core(const LawConfig& law, const LawContext& context, Precision precision) const override {
    CoreLaw core = inner_->core(law, context, precision);
    const std::vector<CoreStruct> observer = make_observed(law, context, nullptr, precision)->constants();
    core.structs.insert(core.structs.begin(), observer.begin(), observer.end());
    return core;
  }

 private:
  std::shared_ptr<const LawKind> inner_;
};

}  // namespace

std::unique_ptr<LawKind> observed_kind(std::shared_ptr<const LawKind> inner) {
  return std::make_unique<ObservedKind>(std::move(inner));
}

}  // namespace attensim
