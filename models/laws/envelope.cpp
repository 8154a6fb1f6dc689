#include <attensim/laws/law_kind.hpp>
#include <attensim/robust/envelope_guard.hpp>
#include <attensim/robust/envelope_tables.hpp>
#include <attensim/robust/planning.hpp>
#include <attensim/robust/rungs.hpp>
#include <attensim/robust/sampled_design.hpp>

#include <fmt/format.h>

#include <algorithm>

// `method: sampled`: periodic control with a gain made for its period, and MAC and AAC on top of such a gain.
namespace attensim {
namespace {

/// A law that is used where it was not proven would promise what it cannot keep.
const EnvelopePlan& plan_for(const LawConfig& law, const LawContext& context) {
  const Specification& proven = law.plan->specification;
  if (context.delay != proven.delay) {
    throw std::invalid_argument(fmt::format("the law was designed for a delay of {}, not {}; set DesignGoals::delay",
                                            format_time(proven.delay), format_time(context.delay)));
  }
  if (context.clocks.skew > proven.clocks.skew || context.clocks.rate > proven.clocks.rate)
    throw std::invalid_argument("the law was designed for better clocks than its loop has; set DesignGoals::clocks");
  if (context.wire_rounding() > proven.rounding)
    throw std::invalid_argument("the law was designed for float64, and its bus carries float32");
  return *law.plan;
}

class EnvelopeKind final : public LawKind {
 public:
  explicit EnvelopeKind(LawTraits::Pace pace)
      : LawKind({pace, LawTraits::Promise::envelope, pace != LawTraits::Pace::fixed}) {}

  [[nodiscard]] LawConfig design(LawConfig law, const DesignGoals& goals) const override {
    return design_sampled(std::move(law), traits, goals);
  }

  /// A gain and its intervals are made for each other, so only the same law can use them.
  [[nodiscard]] LawConfig take_over(LawConfig law, const DesignGoals& /*goals*/) const override {
    if (&kind_of(law) == this) return law;
    law.alpha = guaranteed_rate(law);
    law.K = law.P = Matrix();
    law.intervals.clear();
    law.rates.clear();
    return law;
  }

  [[nodiscard]] bool is_complete(const LawConfig& law) const override {
    return law.plan && std::ranges::equal(law.plan->rungs, law.intervals, {}, &Rung::interval) &&
           law.plan->anytime == traits.is_anytime() && law.plan->specification.rate == traits.guaranteed_rate(law) &&
           law.plan->specification.beta == law.beta && law.plan->specification.states() == law.model.states() &&
           law.plan->specification.inputs() == law.model.inputs() &&
           joined(law.plan->specification.model) == joined(law.model);
  }

  [[nodiscard]] Certificate certify(const LawConfig& law, double /*required_gain*/) const override {
    if (!is_complete(law)) throw std::invalid_argument("the law is not complete; pass it through design_controller()");
    const EnvelopePlan& plan = *law.plan;
    Certificate certificate;
    certificate.advice = plan.advice;
    if (!plan.is_proven) return certificate;
    certificate.answer = Certificate::Answer::proven;
    certificate.witness = law.K;
    certificate.rounding_tolerance = plan.specification.rounding;
    certificate.gain = plan.gain;
    if (std::isfinite(plan.radius)) certificate.proven_level = plan.radius;
    return certificate;
  }

  [[nodiscard]] double proven_margin(const LawConfig& law, const Certificate& certificate, Nanoseconds /*delay*/,
                                     bool /*has_guard*/) const override {
    return certificate.certified() ? share_covered(law.model, law.uncertainty.value()) : 0;
  }

  [[nodiscard]] std::unique_ptr<Law> make(const LawConfig& law, const LawContext& context) const override {
    return std::make_unique<EnvelopeLaw>(plan_for(law, context), context, lp::solvers().at(law.solver),
                                         envelope_iteration_limit(law));
  }

  [[nodiscard]] std::unique_ptr<Watch> make_watch(const LawConfig& law, const LawContext& /*context*/,
                                                  const GuardSettings& guard) const override {
    return guard.period > 0 ? make_envelope_guard(*law.plan, guard.period) : nullptr;
  }

  /// It is also asked of a law that is not yet designed, whose delay is then known in time for its proof.
  [[nodiscard]] Work worst_work(const LawConfig& law) const override {
    const int n = static_cast<int>(law.model.states());
    const int m = static_cast<int>(law.model.inputs());
    const std::size_t listed = traits.is_anytime() ? law.rates.size() : law.intervals.size();
    const std::size_t rungs = law.plan ? listed : std::max<std::size_t>(listed, most_designed_intervals);
    const int solves = traits.solves_programs ? envelope_solves(rungs) : 0;
    const int rows = program_rows(law, 0);
    const int iterations = solves > 0 ? envelope_iteration_limit(law) : 0;
    const int loads = traits.is_anytime() ? 1 : solves;
    return {.solves = solves,
            .iterations = iterations,
            .states_prepared = 1,
            .rows_prepared = ATTN_ENVELOPE_PRODUCTS(n, m, 0) + loads * ATTN_ENVELOPE_PRODUCTS(n, m, rows),
            .rows_checked = 4 * rows * solves,
            .rows_solved = rows * solves,
            .rows_iterated = std::int64_t{rows} * iterations};
  }

  [[nodiscard]] int program_rows(const LawConfig& law, int /*interval*/) const override {
    if (!law.plan) return static_cast<int>(most_rung_rows(law.model));
    const auto rows = [](const Rung& rung) { return rung.rows.size(); };
    return static_cast<int>(rows(*std::ranges::max_element(law.plan->rungs, {}, rows)));
  }

  [[nodiscard]] CoreLaw core(const LawConfig& law, const LawContext& context, Precision precision) const override {
    return EnvelopeTables(plan_for(law, context), context, precision).core(envelope_iteration_limit(law));
  }
};

}  // namespace

std::unique_ptr<LawKind> envelope_kind(LawTraits::Pace pace) { return std::make_unique<EnvelopeKind>(pace); }

}  // namespace attensim
