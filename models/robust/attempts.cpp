#include <attensim/robust/attempts.hpp>
#include <attensim/robust/critical_plants.hpp>
#include <attensim/robust/gain_tuning.hpp>
#include <attensim/robust/lqr_gains.hpp>
#include <attensim/robust/periodic_proof.hpp>
#include <attensim/robust/switching_proof.hpp>

#include <algorithm>

namespace attensim {
namespace {

/// How cautious a gain is made: tuned for plants this far outside the set, to shrink the state this much.
struct Caution {
  double inflation;
  double shrinking;
};
constexpr std::array cautions{Caution{1, 1.5}, Caution{1.3, 30}, Caution{2, 1000}};

void prove_period(const Attempt& attempt, LinearLoop& loop, Effort& effort) {
  if (attempt.proof_share == 0) return;
  Effort allowance(attempt.proof_share * effort.left(), effort);
  loop.bound = prove_periodic(attempt.specification, loop.longest(), loop.gains.front(), ProofDetail::gain, allowance);
}

/// Tunes for the plants of the set at which the gain does worst. The result is added to `starts`.
LinearLoop tune_for_set(GainTuner tuner, const Specification& wanted, Nanoseconds period, Caution caution,
                        std::vector<Matrix>& starts, Effort& effort) {
  const UncertainHold hold(wanted, period, effort);
  tuner.demand_shrinking(caution.shrinking);
  // A gain that is tuned for some corners has other weak ones.
  for (int round = 0; round < 3; ++round) {
    const double before = tuner.estimate(starts.back());
    for (const LinearSystem& plant : critical_plants(wanted, hold, starts.back(), caution.inflation))
      tuner.add_plant(plant);
    if (round > 0 && (tuner.estimate(starts.back()) < 1.01 * before || before > 1.5 * wanted.gain || effort.is_spent()))
      break;
    starts.push_back(tuner.tune(tuner.best_of(starts)));
  }
  return {{period}, {starts.back()}, {}, tuner.estimate(starts.back())};
}

/// Where beta rules the LQR gains out, or they fail: a gain that is tuned for the longest interval, and used for all.
LinearLoop tuned_for_all(const Specification& wanted, const LinearLoop& start, Caution caution, Effort& effort) {
  std::vector<Matrix> starts{within_beta(start.gains.back(), wanted.beta)};
  const GainTuner tuner(wanted, start.longest(), norm_inf(starts.back()), effort);
  LinearLoop loop = tune_for_set(tuner, wanted, start.longest(), caution, starts, effort);
  loop.intervals = start.intervals;
  loop.gains.resize(loop.intervals.size(), starts.back());
  return loop;
}

}  // namespace

LinearLoop attempt_periodic(const Attempt& attempt, Nanoseconds period, Effort& effort) {
  const Specification& wanted = attempt.specification;
  const bool is_given = attempt.given.size() > 0;
  std::vector<Matrix> starts = is_given ? std::vector{attempt.given} : lqr_gains(wanted, period, effort);
  if (!is_given && attempt.hint.size() > 0) starts.push_back(attempt.hint);
  if (starts.empty()) starts.emplace_back(Matrix::Zero(wanted.inputs(), wanted.states()));
  const auto norm = [](const Matrix& W) { return norm_inf(W); };
  const GainTuner tuner(wanted, period, std::min(wanted.beta, norm(std::ranges::min(starts, {}, norm))), effort);

  Matrix W = tuner.best_of(starts);
  if (!is_given) W = tuner.estimate(W) <= 8 * wanted.gain ? tuner.tune(W) : within_beta(W, wanted.beta);
  LinearLoop nominal{{period}, {W}, {}, tuner.estimate(W)};
  if (!is_given && nominal.estimate > 1.5 * wanted.gain) return nominal;
  if (is_given || wanted.is_exact()) {
    prove_period(attempt, nominal, effort);
    return nominal;
  }

  starts.push_back(W);
  LinearLoop best;
  for (const Caution caution : cautions) {
    LinearLoop tried = tune_for_set(tuner, wanted, period, caution, starts, effort);
    if (best.intervals.empty() && (attempt.proof_share == 0 || tried.estimate > 1.02 * wanted.gain)) return tried;
    prove_period(attempt, tried, effort);
    best.improve_to(std::move(tried), wanted);
    if (best.meets(wanted) || effort.is_spent()) break;
  }
  return best;
}

LinearLoop attempt_switching(const Attempt& attempt, const std::vector<Nanoseconds>& intervals, Effort& effort) {
  constexpr std::size_t most_proofs = 3;
  const Specification& wanted = attempt.specification;
  std::vector<std::vector<Matrix>> families{std::vector(intervals.size(), attempt.given)};
  if (attempt.given.size() == 0) families = lqr_families(wanted, intervals, effort);
  if (families.empty()) families.emplace_back(intervals.size(), Matrix::Zero(wanted.inputs(), wanted.states()));

  // A loop overshoots at least as much as its first or its last interval alone makes it. Ranking must not depend on
  // beta, or the design would change once that is filled in.
  Specification ranked = wanted;
  ranked.beta = Specification::open;
  const double input_size = norm_inf(families.front().back());
  GainTuner first(ranked, intervals.front(), input_size, effort);
  GainTuner last(ranked, intervals.back(), input_size, effort);
  for (GainTuner* tuner : {&first, &last}) tuner->demand_shrinking(wanted.is_exact() ? 3 : 300);
  std::vector<LinearLoop> loops;
  for (std::vector<Matrix>& gains : families) {
    LinearLoop& loop = loops.emplace_back(LinearLoop{intervals, std::move(gains)});
    loop.estimate = std::max(first.estimate(loop.gains.front()), last.estimate(loop.gains.back()));
  }
  std::ranges::stable_sort(loops, {}, [&](const LinearLoop& loop) {
    return std::pair(std::max(loop.input_size(), wanted.beta), loop.estimate);
  });

  LinearLoop best = loops.front();
  const auto prove = [&](LinearLoop loop) {
    const bool is_hopeless = loop.input_size() > wanted.beta * (1 + 1e-12) ||
                             first.peak(loop.gains.front()) > wanted.gain || last.peak(loop.gains.back()) > wanted.gain;
    Effort allowance(attempt.proof_share * effort.left() / 2, effort);
    if (!is_hopeless && attempt.proof_share > 0)
      loop.bound = prove_switching(wanted, loop, ProofDetail::gain, allowance);
    best.improve_to(std::move(loop), wanted);
    return best.meets(wanted);
  };
  for (std::size_t k = 0; k < std::min(most_proofs, loops.size()); ++k) {
    if (prove(loops[k])) return best;
  }
  if (attempt.given.size() > 0 || std::isinf(wanted.beta)) return best;
  for (const Caution caution : {Caution{1, 300}, Caution{1, 10}}) {
    if (effort.is_spent() || prove(tuned_for_all(wanted, loops.front(), caution, effort))) break;
  }
  return best;
}

}  // namespace attensim
