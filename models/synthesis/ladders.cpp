#include <attensim/control/law_traits.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/core/random.hpp>
#include <attensim/synthesis/ladders.hpp>
#include <attensim/synthesis/proofs.hpp>

#include <algorithm>

namespace attensim {
namespace {

constexpr Nanoseconds longest_designed = 36'000 * second;

Nanoseconds capped_time(double seconds) {
  return static_cast<Nanoseconds>(std::clamp(seconds * 1e9, 1e3, static_cast<double>(longest_designed)));
}

/// What the law decides along a few short trajectories from seeded states.
std::vector<Decision> trial_decisions(DecayLaw law, const VBall& ball) {
  law.select = Selection::center;
  law.solver = "dense";
  law.iteration_limit = 0;
  law.saturation.resize(0);
  const auto controller = law.make(law, {});
  RandomStream random(1, "trial");
  std::vector<Decision> decisions;
  for (int start = 0; start < 8; ++start) {
    Request request{Vector(law.model.states()), Vector::Zero(law.model.inputs())};
    for (double& entry : request.sample) entry = random.normal();
    if (start % 2 == 0) request.sample = ball.x_from_z() * Vector(request.sample);
    for (int step = 0; step < 4; ++step) {
      request.granted = static_cast<int>(random.between(0, std::ssize(law.intervals) - 1));
      decisions.push_back(controller->decide(request));
      const Hold hold = discretise(law.model, to_seconds(decisions.back().interval));
      request.sample = Vector(hold.F * request.sample + hold.G * decisions.back().input).normalized();
    }
  }
  return decisions;
}

/// Drops the rungs that fewer than one decision in eight reaches.
template <class Rung>
std::vector<Rung> usable_rungs(std::vector<Rung> rungs, std::vector<Decision> decisions, Rung Decision::*chosen) {
  std::ranges::sort(decisions, std::greater<>{}, chosen);
  const Rung highest = decisions[decisions.size() / 8].*chosen;
  std::erase_if(rungs, [&](Rung rung) { return rung > highest; });
  return rungs;
}

/// The intervals that need a witness, for a given longest one of them.
std::vector<Nanoseconds> mandatory_ladder(const DecayLaw& law, Nanoseconds longest, Nanoseconds shortest) {
  if (!law.is_anytime()) return {longest};
  std::vector<Nanoseconds> ladder;
  for (int fifths = 1; fifths <= 5; ++fifths) {
    if (longest * fifths / 5 >= std::min(shortest, longest)) ladder.push_back(longest * fifths / 5);
  }
  return ladder;
}

/// Multiples of the first interval, as far as the law makes use of them.
std::vector<Nanoseconds> optional_ladder(DecayLaw law, const VBall& ball, Nanoseconds first) {
  // An unstable mode that grows too much in one hold magnifies every error with it.
  const Nanoseconds longest = capped_time(std::min(2 / law.alpha, 4 / std::max(spectral_abscissa(law.model.A), 1e-12)));
  const Index most_rungs = std::max<Index>(2, 6000 / law.P.rows());
  law.intervals = {first};
  for (const int halves : {3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96}) {
    const Nanoseconds interval = halves * first / 2;
    if (interval <= longest && std::ssize(law.intervals) < most_rungs) law.intervals.push_back(interval);
  }
  return usable_rungs(law.intervals, trial_decisions(law, ball), &Decision::interval);
}

std::vector<Nanoseconds> full_ladder(const DecayLaw& law, const VBall& ball, Nanoseconds certified,
                                     const DesignGoals& goals) {
  if (law.is_anytime() || law.traits.has_one_interval())
    return mandatory_ladder(law, certified, goals.shortest_interval);
  return optional_ladder(law, ball, certified);
}

/// Round intervals, longest first, from the longest that has a comfortable witness. Empty if none has.
std::vector<Nanoseconds> certifiable_intervals(const DecayLaw& law, const VBall& ball, const DesignGoals& goals) {
  std::vector<Nanoseconds> grid = round_intervals(longest_sensible_interval(law, goals));
  if (goals.shortest_interval > 0 && std::ranges::count(grid, goals.shortest_interval) == 0) {
    grid.insert(std::ranges::upper_bound(grid, goals.shortest_interval, std::greater<>{}), goals.shortest_interval);
  }
  const auto passes = [&](WitnessEffort effort) {
    return [&, effort](Nanoseconds interval) {
      return is_comfortable(
          find_witness(law, ball, law.rate(), mandatory_ladder(law, interval, goals.shortest_interval), effort));
    };
  };
  // The search is dear, so it only extends what the closed forms reach.
  auto longest = std::ranges::find_if(grid, passes(std::min(full_effort(law), WitnessEffort::closed_form)));
  if (longest == grid.end()) longest = std::ranges::find_if(grid, passes(full_effort(law)));
  if (longest == grid.end()) return {};
  while (longest != grid.begin() && passes(full_effort(law))(longest[-1])) --longest;
  return {longest, grid.end()};
}

/// Shortens the ladder, and then its first interval, until the gain is met. Empty if that does not get there.
std::vector<Nanoseconds> ladder_within_gain(DecayLaw law, const VBall& ball,
                                            const std::vector<Nanoseconds>& certifiable, const DesignGoals& goals) {
  for (const Nanoseconds interval : certifiable) {
    if (interval < goals.shortest_interval) break;
    law.intervals = full_ladder(law, ball, interval, goals);
    if (!is_comfortable(find_witness(law, ball, law.rate(), mandatory_intervals(law), full_effort(law)))) continue;
    const std::size_t fewest = mandatory_intervals(law).size();
    for (std::size_t rungs = law.intervals.size(); rungs >= fewest; rungs = rungs * 3 / 4) {
      law.intervals.resize(rungs);
      if (gain_bound(law, ball) <= goals.gain) return law.intervals;
    }
  }
  return {};
}

}  // namespace

std::vector<Nanoseconds> round_intervals(Nanoseconds longest) {
  std::vector<Nanoseconds> intervals;
  for (Nanoseconds tenth = 1000 * second; tenth >= microsecond / 10; tenth /= 10) {
    for (const int tenths : {75, 50, 30, 20, 15, 10}) {
      if (tenths * tenth <= longest) intervals.push_back(tenths * tenth);
    }
  }
  return intervals;
}

Nanoseconds longest_sensible_interval(const DecayLaw& law, const DesignGoals& goals) {
  return std::max(capped_time(0.25 / law.rate()), goals.shortest_interval);
}

bool is_comfortable(const Witness& witness) { return witness.surplus >= 0.005; }

std::vector<Nanoseconds> choose_intervals(const DecayLaw& law, const VBall& ball, const DesignGoals& goals) {
  std::vector<Nanoseconds> certifiable = certifiable_intervals(law, ball, goals);
  if (certifiable.empty()) {
    // Something to simulate with.
    const Nanoseconds guess =
        round_intervals(capped_time(0.05 / std::max(law.rate(), spectral_abscissa(law.model.A)))).front();
    return {std::max(guess, goals.shortest_interval)};
  }
  // Unasked, it still gives up a little length to keep the state from swelling far beyond what V allows at the listed
  // instants. For a large P the bound is too dear to steer by.
  certifiable.resize(std::min<std::size_t>(certifiable.size(), goals.gain > 0 ? 24 : 3));
  DesignGoals aims = goals;
  if (aims.gain == 0 && law.P.size() <= 2000) aims.gain = 8 * ball.condition();
  if (aims.gain >= ball.condition()) {
    if (auto ladder = ladder_within_gain(law, ball, certifiable, aims); !ladder.empty()) return ladder;
  }
  return full_ladder(law, ball, certifiable.front(), goals);
}

std::vector<double> choose_rates(const DecayLaw& law, const VBall& ball) {
  DecayLaw trial = law;
  trial.rates.clear();
  for (const double multiple : {1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 12.0, 16.0})
    trial.rates.push_back(multiple * law.alpha);
  return usable_rungs(trial.rates, trial_decisions(trial, ball), &Decision::rate);
}

}  // namespace attensim
