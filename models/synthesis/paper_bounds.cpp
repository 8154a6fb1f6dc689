#include <attensim/control/discretise.hpp>
#include <attensim/control/law_traits.hpp>
#include <attensim/synthesis/proofs.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

/// Row i of Q is the cheapest way to write P_i (M + s I) in the rows of P, less s: for a large enough shift s that
/// minimises Q_ii + sum |Q_ij|. A larger one than needed only adds rounding, so several are tried.
void solve_lyapunov_lemma(const Matrix& closed_loop, const VBall& ball, PaperBounds& bounds) {
  constexpr Index most_kept_rows = 100;
  const Matrix& faces = ball.faces();
  const Index p = faces.rows();
  const Matrix flows = ball.P() * (closed_loop * ball.x_from_z());
  const Vector speeds = ball.support(flows);
  const std::vector<double> shifts = p == faces.cols()
                                         ? std::vector{0.0}
                                         : std::vector{2.0, 2.0 * static_cast<double>(p), 1e3 * static_cast<double>(p)};
  if (p <= most_kept_rows) bounds.Q.resize(p, p);

  bounds.alpha_hat = std::numeric_limits<double>::infinity();
  for (Index i = 0; i < p; ++i) {
    double best_rate = -std::numeric_limits<double>::infinity();
    double best_residual = 0;
    for (const double multiple : shifts) {
      const double shift = multiple * (speeds[i] > 0 ? speeds[i] : speeds.maxCoeff());
      Vector row = ball.decompose(flows.row(i) + shift * faces.row(i));
      row[i] -= shift;
      const double residual = (flows.row(i) - row.transpose().lazyProduct(faces)).cwiseAbs().sum();
      const double rate = -(row[i] + (row.cwiseAbs().sum() - std::abs(row[i]))) - residual;
      if (!(rate > best_rate)) continue;
      best_rate = rate;
      best_residual = residual;
      if (p <= most_kept_rows) bounds.Q.row(i) = row;
    }
    bounds.alpha_hat = std::min(bounds.alpha_hat, best_rate);
    bounds.residual = std::max(bounds.residual, best_residual);
  }
}

/// The first h at which holding u = K x breaks the decay bound: a geometric scan, then bisection.
double longest_hold(const DecayLaw& law, const VBall& ball, double rate, double alpha_hat) {
  if (rate >= alpha_hat) return 0;
  const auto holds = [&](double h) {
    const Hold hold = discretise(law.model, h);
    return ball.induced_norm(hold.F + hold.G * law.K) <= std::exp(-rate * h) + ball.rounding();
  };
  const double longest = 30 / rate;  // beyond it the bound is lost in rounding
  double good = 0;
  double bad = std::min(longest, 0.02 / ball.induced_norm(law.model.A + law.model.B * law.K));
  while (holds(bad)) {
    if (bad >= longest) return longest;
    good = bad;
    bad *= 1.25;
  }
  for (int step = 0; step < 60 && bad - good > 1e-7 * bad; ++step) {
    const double middle = (good + bad) / 2;
    (holds(middle) ? good : bad) = middle;
  }
  return good;
}

/// The paper's gain for decay conditions that are at most `gap` apart.
double paper_gain(const DecayLaw& law, double c_hat, double gap, double longest) {
  const double rate = law.rate();
  const double growth = norm_inf(law.model.A);
  const double integral = growth > 0 ? std::expm1(growth * gap) / growth : gap;
  const double forced = input_gain(law) * norm_inf(law.model.B);
  return c_hat * (std::exp(growth * gap) + (forced > 0 ? forced * std::exp(rate * (longest - gap)) * integral : 0)) *
         std::exp(rate * gap);
}

std::vector<Hypothesis> hypotheses(const DecayLaw& law, const PaperBounds& bounds, double required_gain) {
  const double rate = law.rate();
  const bool anytime = law.is_anytime();
  const Nanoseconds interval = anytime ? law.intervals.back() : law.intervals.front();
  std::vector<Hypothesis> all{
      {fmt::format("P and Q satisfy the Lyapunov lemma, with alpha_hat = {:.6g} > 0", bounds.alpha_hat),
       bounds.alpha_hat > 0},
      {fmt::format("{} = {:.6g} < alpha_hat", anytime ? "the lowest rate" : "alpha", rate), rate < bounds.alpha_hat},
      {fmt::format("beta = {:.6g} >= |K| = {:.6g}", law.beta, norm_inf(law.K)),
       law.beta * (1 + 1e-14) >= norm_inf(law.K)},
      {fmt::format("the {} interval, {}, < h_max = {:.6g} ms", anytime ? "longest" : "first", format_time(interval),
                   1e3 * bounds.h_max),
       to_seconds(interval) < bounds.h_max}};
  if (anytime) all.push_back({fmt::format("alpha = {:.6g} <= the lowest rate", law.alpha), law.alpha <= rate});
  if (required_gain > 0) {
    all.push_back({fmt::format("c = {:.6g} > c_hat", required_gain), required_gain > bounds.c_hat});
    all.push_back({fmt::format("c = {:.6g} >= c_bar", required_gain), required_gain >= bounds.c_bar});
  }
  return all;
}

}  // namespace

PaperBounds paper_bounds(const DecayLaw& law, const VBall& ball, double required_gain) {
  PaperBounds bounds;
  solve_lyapunov_lemma(law.model.A + law.model.B * law.K, ball, bounds);
  bounds.c_hat = ball.condition();
  bounds.h_max = longest_hold(law, ball, law.rate(), bounds.alpha_hat);

  Nanoseconds gap = law.intervals.front();
  for (std::size_t i = 1; i < law.intervals.size(); ++i) gap = std::max(gap, law.intervals[i] - law.intervals[i - 1]);
  const double longest = to_seconds(law.intervals.back());
  bounds.c_bar = paper_gain(law, bounds.c_hat, to_seconds(gap), longest);
  bounds.c_bar_single = paper_gain(law, bounds.c_hat, longest, longest);
  bounds.hypotheses = hypotheses(law, bounds, required_gain);
  return bounds;
}

}  // namespace attensim
