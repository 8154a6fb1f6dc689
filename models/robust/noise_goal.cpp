#include <attensim/robust/digits.hpp>
#include <attensim/robust/envelope_tables.hpp>
#include <attensim/robust/noise_goal.hpp>
#include <attensim/robust/trial.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

/// The mean of x'x over a run. Beyond many executions, the latest half of them stands for the remainder.
double mean_square(const EnvelopePlan& plan, const DesignGoals& goals, std::uint64_t seed) {
  constexpr int most_steps = 2000;
  const Specification& wanted = plan.specification;
  const NoiseGoal& goal = goals.noise;
  EnvelopeLaw law(plan, {}, lp::solvers().at("dense"), std::numeric_limits<int>::max());
  Trial trial({.plant = wanted.model,
               .x0 = goals.x0.size() > 0 ? goals.x0 : Vector::Zero(wanted.states()),
               .delay = wanted.delay,
               .grants = plan.anytime ? static_cast<int>(plan.rungs.size()) : 1,
               .measurement_noise = goal.measurement_noise,
               .process_noise = goal.process_noise,
               .saturation = wanted.saturation,
               .seed = seed},
              law);
  double earlier_energy = 0;
  Nanoseconds earlier = 0;
  for (int step = 0; step < most_steps; ++step) {
    if (step == most_steps / 2) std::tie(earlier_energy, earlier) = std::pair(trial.energy(), trial.time());
    trial.step();
    if (trial.time() >= goal.duration) return trial.energy() / to_seconds(goal.duration);
  }
  const double power = (trial.energy() - earlier_energy) / to_seconds(trial.time() - earlier);
  return (trial.energy() + power * to_seconds(goal.duration - trial.time())) / to_seconds(goal.duration);
}

/// One run differs from the next, so this is the worst of many, and a little more.
double likely_rms(const EnvelopePlan& plan, const DesignGoals& goals) {
  constexpr std::uint64_t seeds = 24;
  double worst = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    const double square = mean_square(plan, goals, seed);
    worst = std::isfinite(square) ? std::max(worst, square) : Specification::open;
  }
  return 1.05 * std::sqrt(worst);
}

}  // namespace

std::string meet_noise_goal(PlannedLoop& loop, const DesignGoals& goals, bool may_shorten, const ShorterPlan& shorter) {
  constexpr int most_rounds = 24;
  constexpr int patience = 4;
  const double limit = goals.noise.rms_state;
  const Nanoseconds before = loop.plan.rungs.back().interval;
  double least = likely_rms(loop.plan, goals);
  std::optional<PlannedLoop> tried = loop;
  for (int round = 0, stalls = 0; may_shorten && least > limit && round < most_rounds && stalls < patience; ++round) {
    std::vector<Rung>& rungs = tried->plan.rungs;
    const bool drops_a_rung = !tried->plan.anytime && rungs.size() > 1;
    if (drops_a_rung) {
      rungs.pop_back();
    } else if (!(tried = shorter(round_interval(0.7 * to_seconds(rungs.back().interval))))) {
      break;
    }
    const double rms = likely_rms(tried->plan, goals);
    if (!drops_a_rung && !tried->plan.anytime && rms > limit) tried->plan.rungs.resize(1);
    stalls = rms < 0.98 * least || drops_a_rung ? 0 : stalls + 1;
    if (rms < least) std::tie(least, loop) = std::tie(rms, *tried);
  }

  const Nanoseconds after = loop.plan.rungs.back().interval;
  std::string outcome = fmt::format("trials on the model give an rms_state of up to {:.3g}, {} the {} required", least,
                                    least <= limit ? "within" : "which is above", limit);
  if (after == before) return outcome;
  return fmt::format("noise shortens the longest interval from {} to {}; {}", format_time(before), format_time(after),
                     outcome);
}

}  // namespace attensim
