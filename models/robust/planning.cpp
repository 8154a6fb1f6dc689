#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/robust/periodic_proof.hpp>
#include <attensim/robust/planning.hpp>
#include <attensim/robust/rungs.hpp>
#include <attensim/robust/switching_proof.hpp>

namespace attensim {
namespace {

std::vector<Nanoseconds> designed_intervals(Nanoseconds period) {
  constexpr std::array<double, most_designed_intervals - 1> multiples{1.15, 1.35, 1.6, 1.9, 2.3, 3, 4};
  std::vector<Nanoseconds> intervals{period};
  for (const double multiple : multiples) {
    const Nanoseconds interval = round_interval(multiple * to_seconds(period));
    if (interval > intervals.back()) intervals.push_back(interval);
  }
  return intervals;
}

/// The rows of a set in many parts are too many to prune, and say little more than its gain.
void add_rows_to_bound(const Specification& specification, LinearLoop& loop, bool is_switching, Effort& whole) {
  constexpr int most_parts = 24;
  if (loop.bound.parts > most_parts) return;
  Effort effort(3 * effort_unit(specification.model), whole);
  const LoopBound detailed =
      is_switching ? prove_switching(specification, loop, ProofDetail::rows, effort)
                   : prove_periodic(specification, loop.longest(), loop.gains.front(), ProofDetail::rows, effort);
  loop.bound.rows = detailed.rows;
  loop.bound.input_rows = detailed.input_rows;
}

void add_rows(EnvelopePlan& plan, const LinearLoop& loop, Effort& whole) {
  Specification kept = plan.specification;
  kept.gain = plan.gain;
  const double unit = effort_unit(kept.model);
  Effort for_safe_set(0.7 * unit, whole);
  const RungBuilder builder(kept, loop, for_safe_set);
  plan.held_size = builder.held_size();
  // Each has its own effort, so that it comes out the same whichever others are listed.
  const auto count = static_cast<double>(std::max<std::size_t>(plan.rungs.size(), most_designed_intervals));
  for (std::size_t i = plan.anytime ? 0 : 1; i < plan.rungs.size(); ++i) {
    Rung& rung = plan.rungs[i];
    Effort for_gain(0.8 * unit / count, whole);
    Effort for_rows(2 * unit / count, whole);
    try {
      const Matrix W = plan.anytime ? loop.gains[i] : entry_gain(kept, rung.interval, loop.gains.front(), for_gain);
      if (Rung built = builder.build(rung.interval, W, for_rows); built.rows.size() > 0) rung = std::move(built);
    } catch (const NumericalError&) {
      return;  // the plant overflows in such a hold, and so in the longer ones
    }
  }
}

}  // namespace

EnvelopePlan make_plan(const Specification& specification, LinearLoop loop, const Ladder& ladder, Effort& whole) {
  const bool is_fixed = ladder.pace == LawTraits::Pace::fixed;
  const bool is_chosen = ladder.pace == LawTraits::Pace::chosen;
  EnvelopePlan plan{.specification = specification,
                    .rates = ladder.rates,
                    .anytime = ladder.pace == LawTraits::Pace::granted,
                    .is_proven = loop.bound.is_proven() && loop.input_size() <= specification.beta * (1 + 1e-12),
                    .gain = specification.gain};
  const std::vector<Nanoseconds> intervals = !is_chosen                  ? loop.intervals
                                             : !ladder.intervals.empty() ? ladder.intervals
                                                                         : designed_intervals(loop.longest());
  const Matrix prediction = discretise(specification.model, to_seconds(specification.delay)).joined();
  for (std::size_t i = 0; i < intervals.size(); ++i)
    plan.rungs.push_back({intervals[i], loop.gains[is_chosen ? 0 : i] * prediction});

  if (plan.is_proven) {
    plan.gain = is_fixed ? loop.bound.gain : std::max(loop.bound.gain, specification.gain);
    plan.held_gain = loop.bound.held_gain;
    plan.radius = loop.radius(specification);
  }
  if (plan.is_proven && loop.bound.gain <= specification.gain && !is_fixed) {
    add_rows_to_bound(specification, loop, plan.anytime, whole);
    add_rows(plan, loop, whole);
  }
  if (is_chosen && ladder.intervals.empty())
    std::erase_if(plan.rungs, [&](const Rung& rung) { return rung.interval > intervals[0] && rung.rows.size() == 0; });
  return plan;
}

}  // namespace attensim
