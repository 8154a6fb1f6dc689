#include <attensim/control/law_traits.hpp>
#include <attensim/core/random.hpp>
#include <attensim/synthesis/linear_program.hpp>
#include <attensim/synthesis/proofs.hpp>
#include <attensim/synthesis/witness.hpp>

#include <algorithm>

namespace attensim {
namespace {

/// A state is a counterexample only if it misses the bound by more than rounding could explain.
constexpr double clear_miss = 1e-8;

/// For V(x) = 1, whether no input meets |drift x + reach u| <= 1.
bool has_no_input(const DecayLaw& law, const Matrix& drift, const Matrix& reach, const Vector& x) {
  const Vector free = drift * x;
  if (!law.traits.solves_programs) return norm_inf(free + reach * (law.K * x)) > 1 + clear_miss;

  // Maximise the margin t. An input that meets the bound has t >= 0, so a negative bound on t rules all of them out.
  const Index m = reach.cols();
  const double range = std::max(1.0, norm_inf(free));
  LinearProgram program(m + 1);
  Vector row(m + 1);
  for (Index i = 0; i < free.size(); ++i) {
    for (const double sign : {1.0, -1.0}) {
      row << sign * law.beta * norm_inf(x) * reach.row(i).transpose(), range;
      program.add(row, 1 - sign * free[i]);
    }
  }
  return range * program.maximize(Vector::Unit(m + 1, m)).bound < -clear_miss;
}

}  // namespace

std::string refutation(const DecayLaw& law) {
  if (law.traits.solves_programs) return "for which no input within beta meets the decay condition";
  return "from which u = K x, held for " + format_time(law.intervals.front()) + ", leaves V above its bound";
}

std::optional<Vector> find_counterexample(const DecayLaw& law, const VBall& ball) {
  const Index n = law.model.states();
  const Index p = law.P.rows();
  const std::span<const Nanoseconds> intervals = mandatory_intervals(law);
  Matrix drift(p * std::ssize(intervals), n);
  Matrix reach(drift.rows(), law.model.inputs());
  for (Index level = 0; level < std::ssize(intervals); ++level) {
    const double h = to_seconds(intervals[level]);
    const Hold hold = discretise(law.model, h);
    const Matrix faces = std::exp(law.rate() * h) * law.P;
    drift.middleRows(level * p, p) = faces * hold.F;
    reach.middleRows(level * p, p) = faces * hold.G;
  }
  if (!drift.allFinite() || !reach.allFinite()) return std::nullopt;

  // First the vertices at which K does worst, then the corners of the box in turn, then random directions.
  const Matrix under_K = Matrix(drift + reach * law.K) * ball.x_from_z();
  Vector excess = ball.support(under_K);
  RandomStream random(1, "vertices");
  const Index tries = std::clamp<Index>(200'000 / drift.rows(), 16, 1024);
  Index corners = n <= 10 ? Index{1} << (n - 1) : 0;
  for (Index attempt = 0, face = 0; attempt < tries; ++attempt) {
    Vector direction(n);
    if (attempt < tries / 4 && excess.maxCoeff(&face) > 1) {
      direction = under_K.row(face);
      excess[face] = 0;
    } else if (corners > 0) {
      --corners;
      for (Index j = 0; j < n; ++j) direction[j] = (corners >> j & 1) != 0 ? -1 : 1;
    } else {
      for (double& entry : direction) entry = random.normal();
    }
    Vector x = ball.x_from_z() * ball.vertex(direction);
    x /= norm_inf(law.P * x);
    if (x.allFinite() && has_no_input(law, drift, reach, x)) return x;
  }
  return std::nullopt;
}

}  // namespace attensim
