#include <attensim/control/law_traits.hpp>
#include <attensim/synthesis/feedback_gain.hpp>
#include <attensim/synthesis/ladders.hpp>
#include <attensim/synthesis/lyapunov_function.hpp>
#include <attensim/synthesis/proofs.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

constexpr std::array separation_limits{20.0, 1e5};

struct Weights {
  Matrix Q;
  Matrix R;
};

/// Unit weights, then weights for bandwidths from the rate to the plant's fastest mode, on the states as given and as
/// balanced.
std::vector<Weights> weight_candidates(const LinearSystem& model, const DesignGoals& goals, double rate) {
  const Index n = model.states();
  const Index m = model.inputs();
  std::vector<Weights> all{
      {goals.Q.size() > 0 ? goals.Q : Matrix::Identity(n, n), goals.R.size() > 0 ? goals.R : Matrix::Identity(m, m)}};
  if (goals.Q.size() > 0 || goals.R.size() > 0) return all;

  const double fastest = std::max(10 * rate, spectral_radius(model.A));
  std::vector<Vector> scalings{balancing_scales(model.A).cwiseInverse()};
  if (!scalings.front().isOnes()) scalings.emplace_back(Vector::Ones(n));
  for (const double share : {0.0, 0.5, 0.25, 0.75, 1.0}) {
    const double bandwidth = rate / 3 * std::pow(9 * fastest / rate, share);
    for (const Vector& scales : scalings) {
      const Vector effects = (scales.asDiagonal() * model.B).colwise().squaredNorm().unaryExpr([](double size) {
        return size > 0 ? size : 1;
      });
      all.push_back({Vector(bandwidth * scales).cwiseAbs2().asDiagonal(), effects.asDiagonal()});
    }
  }
  return all;
}

std::vector<Matrix> gain_candidates(const LinearSystem& model, const DesignGoals& goals, double wanted_rate) {
  const double reach = reachable_rate(model);
  if (reach <= 0) return {};
  const double rate = wanted_rate < reach ? wanted_rate : reach / 2;
  // The work of each grows with the cube of the order.
  const double most_solutions = std::max(2.0, 3e6 / std::pow(static_cast<double>(model.states()), 3));
  const bool free_choice = goals.Q.size() == 0 && goals.R.size() == 0;
  std::vector<Matrix> gains;
  int solutions = 0;
  for (const Weights& weights : weight_candidates(model, goals, rate)) {
    double previous = 0;
    for (const double multiple : {1.02, 1.5, 3.0}) {
      const double decay = std::min(multiple * rate, (rate + reach) / 2);
      if (decay <= previous || solutions >= most_solutions) break;
      previous = decay;
      try {
        gains.push_back(lqr_gain(model, weights.Q, weights.R, decay));
      } catch (const NumericalError&) {
        continue;  // other weights may do
      }
      ++solutions;
      if (Matrix damped = free_choice ? add_damping(model, gains.back()) : gains.back(); damped != gains.back())
        gains.push_back(std::move(damped));
    }
  }
  return gains;
}

/// Pairs at 45 degrees have better conditioned eigenvectors than the real modes that LQR tends to give.
void add_damped_pairs(const LinearSystem& model, double rate, std::vector<Matrix>& gains) {
  for (const double multiple : {1.5, 2.0, 3.0}) {
    Eigenvalues poles;
    for (double decay = multiple * rate; std::ssize(poles) < model.states(); decay += rate) {
      const double frequency = model.states() - std::ssize(poles) > 1 ? decay : 0;
      poles.emplace_back(-decay, frequency);
      if (frequency > 0) poles.emplace_back(-decay, -frequency);
    }
    try {
      gains.push_back(place_poles(model, poles));
    } catch (const NumericalError&) {
      return;  // some mode cannot be moved
    }
  }
}

std::vector<Matrix> lyapunov_candidates(const DecayLaw& law, bool gain_is_given) {
  const Matrix closed_loop = law.model.A + law.model.B * law.K;
  const double attained = -spectral_abscissa(closed_loop);
  if (attained <= 0) return {};
  constexpr double well_conditioned = 1e3;
  std::vector<Matrix> all;
  try {
    if (const auto papers = gain_is_given ? eigenvector_lyapunov_matrix(closed_loop) : std::nullopt) {
      all.push_back(*papers);
      if (VBall(*papers).condition() <= well_conditioned) return all;
    }
    const double rate = law.rate() < attained ? law.rate() : attained / 2;
    for (const double separation_limit : separation_limits) {
      Matrix P = modal_lyapunov_matrix(closed_loop, rate, separation_limit);
      if (all.empty() || P.rows() != all.back().rows() || P != all.back()) all.push_back(std::move(P));
    }
  } catch (const NumericalError&) {
    return all;
  }
  return all;
}

/// Keeps the best pair of K and P: long certified intervals count for it, and conditioning, rows and high gain against
/// it.
class Contest {
 public:
  Contest(const DecayLaw& wanted, const DesignGoals& goals) : wanted_(wanted), goals_(goals) {}

  void enter(DecayLaw law) {
    if (law.beta == 0) law.beta = default_beta(law);
    try {
      const double score = score_of(law, VBall(law.P));
      if (score <= best_score_) return;
      best_score_ = score;
      best_ = std::move(law);
    } catch (const NumericalError&) {
      return;  // too ill-conditioned to use
    }
  }

  [[nodiscard]] const std::optional<DecayLaw>& winner() const { return best_; }

 private:
  /// Scores are logarithms, so this outweighs anything else.
  static constexpr double veto = 1000;

  [[nodiscard]] double score_of(const DecayLaw& law, const VBall& ball) const {
    double handicap = 0.5 * std::log(ball.condition()) + std::log(static_cast<double>(law.P.rows()));
    if (goals_.gain > 0 && 1.03 * ball.condition() > goals_.gain)
      handicap += veto * (0.1 + 0.01 * std::log(ball.condition()));
    const WitnessEffort effort = std::min(full_effort(law), WitnessEffort::closed_form);
    const auto witness = [&](std::span<const Nanoseconds> intervals) {
      return find_witness(law, ball, law.rate(), intervals, effort);
    };

    // Feedback that is much faster than the sampling buys little, and amplifies noise.
    const auto haste = [feedback = ball.induced_norm(law.model.B * law.K)](Nanoseconds interval) {
      return 0.4 * std::log1p(feedback * to_seconds(interval));
    };

    if (!wanted_.intervals.empty() && is_comfortable(witness(mandatory_intervals(wanted_))))
      return veto - handicap - haste(wanted_.intervals.front());
    for (const Nanoseconds interval : round_intervals(longest_sensible_interval(law, goals_))) {
      const double score = std::log(to_seconds(interval)) - handicap - haste(interval) -
                           (interval < goals_.shortest_interval ? veto / 4 : 0);
      if (score <= best_score_) break;
      if (is_comfortable(witness({&interval, 1}))) return score;
    }
    return -veto - handicap;
  }

  const DecayLaw& wanted_;
  const DesignGoals& goals_;
  std::optional<DecayLaw> best_;
  double best_score_ = -std::numeric_limits<double>::infinity();
};

DecayLaw choose_gain_and_function(const DecayLaw& wanted, const DesignGoals& goals) {
  const Index n = wanted.model.states();
  std::vector<Matrix> gains{wanted.K};
  if (wanted.K.size() == 0 && !goals.poles.empty()) {
    gains = {place_poles(wanted.model, goals.poles)};
  } else if (wanted.K.size() == 0) {
    gains = gain_candidates(wanted.model, goals, wanted.rate());
    if (goals.gain > 0 && goals.Q.size() + goals.R.size() == 0) add_damped_pairs(wanted.model, wanted.rate(), gains);
    if (gains.empty()) gains = {Matrix::Zero(wanted.model.inputs(), n)};
  }

  Contest contest(wanted, goals);
  DecayLaw law = wanted;
  for (const Matrix& K : gains) {
    if (goals.on_progress)
      goals.on_progress(static_cast<double>(&K - gains.data()) / static_cast<double>(gains.size()));
    law.K = K;
    for (const Matrix& P :
         wanted.P.size() > 0 ? std::vector{wanted.P} : lyapunov_candidates(law, wanted.K.size() > 0)) {
      law.P = P;
      contest.enter(law);
    }
  }
  if (!contest.winner()) {
    law.P =
        wanted.P.size() > 0 ? wanted.P : Matrix::Identity(n, n);  // nothing decays, but the loop can still be simulated
    contest.enter(law);
  }
  if (!contest.winner()) throw NumericalError("P does not have full column rank");
  return *contest.winner();
}

/// A gain that is held for one fixed period is to be judged by that sampled loop, which may keep the rate where the
/// continuous one does not, or in another V. Empty unless this finds a V that proves it.
std::optional<Matrix> function_of_sampled_loop(DecayLaw law) {
  const double period = to_seconds(law.intervals.front());
  const Hold hold = discretise(law.model, period);
  const Matrix closed_loop = hold.F + hold.G * law.K;
  std::optional<Matrix> best;
  double least_gain = std::numeric_limits<double>::infinity();
  for (const double separation_limit : separation_limits) {
    try {
      law.P = sampled_lyapunov_matrix(closed_loop, std::exp(-law.alpha * period), separation_limit);
      const VBall ball(law.P);
      if (find_witness(law, ball, law.alpha, law.intervals, WitnessEffort::given_gain).surplus < 0) continue;
      if (const double gain = gain_bound(law, ball); !best || gain < least_gain) {
        least_gain = gain;
        best = law.P;
      }
    } catch (const NumericalError&) {
      continue;  // a mode is too slow, or the modes are too ill-conditioned to use
    }
  }
  return best;
}

}  // namespace

double default_beta(const LawConfig& law) {
  const double needed = norm_inf(law.K) > 0 ? norm_inf(law.K) : law.alpha / std::max(norm_inf(law.model.B), 1e-6);
  return std::stod(fmt::format("{:.2e}", 1.5 * needed));
}

DecayLaw design_decay_law(DecayLaw law, const DesignGoals& goals) {
  const bool rates_open = law.is_anytime() && law.rates.empty();
  if (rates_open) law.rates = {law.alpha};

  const bool function_open = law.P.size() == 0;
  if (law.K.size() == 0 || function_open) law = choose_gain_and_function(law, goals);
  if (law.beta == 0) law.beta = default_beta(law);
  const VBall ball(law.P);
  if (law.intervals.empty()) law.intervals = choose_intervals(law, ball, goals);
  if (rates_open) law.rates = choose_rates(law, ball);
  if (function_open && law.has_fixed_period() &&
      find_witness(law, ball, law.alpha, law.intervals, WitnessEffort::given_gain).surplus < 0) {
    if (std::optional<Matrix> P = function_of_sampled_loop(law)) law.P = std::move(*P);
  }
  return law;
}

}  // namespace attensim
