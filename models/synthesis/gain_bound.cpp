#include <attensim/control/clock_allowance.hpp>
#include <attensim/control/discretise.hpp>
#include <attensim/control/law_traits.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/synthesis/linear_program.hpp>
#include <attensim/synthesis/proofs.hpp>
#include <attensim/synthesis/witness.hpp>

#include <algorithm>

// During one hold, w(t) = exp(rate t) (x(t), u) follows dw/dt = M w. With V(x(0)) <= 1, the gain is |P| times the
// largest entry that the x part of w reaches.
namespace attensim {
namespace {

constexpr int most_halvings = 6;
constexpr double tolerated_remainder = 0.01;

/// Equal cells of a span. In each, exp(M s) differs from the chord between its ends by at most `remainder`, entry by
/// entry.
struct Grid {
  Index cells;
  Matrix step;
  Matrix remainder;
};

/// Taylor's bound serves for a very short cell only. Doubling it from there keeps the bound useful for stiff plants.
Grid choose_grid(const Matrix& M, double span, const Vector& sizes, Index states) {
  const double speed = norm_inf(rescale(M, balancing_scales(M)));
  const int halvings = std::max(most_halvings, std::ilogb(std::max(16 * speed * span, 1.0)) + 1);
  const double cell = std::ldexp(span, -halvings);
  Grid grid{0, exponential(M * cell),
            cell * cell / 8 * (Matrix(Matrix(M * M).cwiseAbs()) * exponential(M.cwiseAbs() * cell))};
  const Matrix identity = Matrix::Identity(M.rows(), M.cols());
  Matrix envelope = grid.remainder + identity.cwiseMax(grid.step.cwiseAbs());  // of |exp(M s)| in a cell
  for (int left = halvings; left > 0; --left) {
    const Matrix size = grid.step.cwiseAbs();
    const Matrix change = grid.step - identity;
    const Matrix step = grid.step * grid.step;
    const Matrix chord = identity.cwiseMax(step.cwiseAbs());
    Matrix doubled = grid.remainder.cwiseMax(Matrix(grid.remainder * size)) + Matrix(change * change).cwiseAbs() / 2;
    envelope = envelope.cwiseMax(Matrix(envelope * size)).cwiseMin(doubled + chord);
    doubled = doubled.cwiseMin(envelope + chord);
    if (left <= most_halvings &&
        (doubled * sizes).head(states).maxCoeff() > tolerated_remainder * sizes.head(states).maxCoeff()) {
      grid.cells = Index{1} << left;
      return grid;
    }
    grid.remainder = std::move(doubled);
    grid.step = step;
  }
  grid.cells = 1;
  return grid;
}

/// exp(M s) over a span, on a grid.
struct Motion {
  Motion(const Matrix& M, double span, const Vector& sizes, Index watched)
      : grid(choose_grid(M, span, sizes, watched)), maps{Matrix::Identity(M.rows(), M.cols())}, states(watched) {
    while (std::ssize(maps) <= grid.cells) maps.emplace_back(grid.step * maps.back());
  }

  /// The largest state during the span, from w = start z with |z|inf <= 1.
  [[nodiscard]] double peak(const Matrix& start) const {
    double largest = 0;
    Vector before = start.cwiseAbs().rowwise().sum();
    for (const Matrix& map : std::span(maps).subspan(1)) {
      Vector after = Matrix(map * start).cwiseAbs().rowwise().sum();
      largest = std::max(largest, (before.cwiseMax(after) + grid.remainder * before).head(states).maxCoeff());
      before = std::move(after);
    }
    return largest;
  }

  Grid grid;
  std::vector<Matrix> maps;
  Index states;
};

Matrix hold_generator(const DecayLaw& law) {
  const Index n = law.model.states();
  const Index m = law.model.inputs();
  Matrix M = law.rate() * Matrix::Identity(n + m, n + m);
  M.topLeftCorner(n, n) += law.model.A;
  M.topRightCorner(n, m) = law.model.B;
  return M;
}

/// A loop with a fixed period is linear, so its gain can be followed step by step, until V bounds all that is to come.
double periodic_gain(const DecayLaw& law, double peak, Matrix map) {
  const Index n = law.model.states();
  Matrix with_input(n + law.K.rows(), n);
  with_input << Matrix::Identity(n, n), law.K;
  const Motion hold(hold_generator(law), to_seconds(law.intervals.front()), with_input.cwiseAbs().rowwise().sum(), n);
  const Matrix step = Matrix(hold.maps.back().topRows(n)) * with_input;
  const Index most_steps = 20'000'000 / ((hold.grid.cells * with_input.rows() + law.P.rows() + 100) * n * n);
  double gain = 0;
  for (Index k = 0; k < most_steps && peak * norm_inf(law.P * map) > gain; ++k, map = step * map)
    gain = std::max(gain, hold.peak(with_input * map));
  return std::max(gain, peak * norm_inf(law.P * map));
}

class GainSearch {
 public:
  GainSearch(const DecayLaw& law, const VBall& ball)
      : ball_(ball),
        n_(law.model.states()),
        m_(law.model.inputs()),
        rate_(law.rate()),
        program_(n_ + m_),
        peak_(ball.extent().maxCoeff()),
        M_(hold_generator(law)) {
    inputs_ = Vector::Constant(m_, input_gain(law) * peak_);
    // The program's variables are z, and u over its bound.
    w_ = Matrix::Zero(n_ + m_, n_ + m_);
    w_.topLeftCorner(n_, n_) = ball.x_from_z();
    w_.bottomRightCorner(m_, m_) = inputs_.asDiagonal();
    add_decay_condition(w_);
  }

  [[nodiscard]] double peak() const { return peak_; }

  /// Covers the time up to the next listed interval, at whose end the decay condition holds again.
  void advance(double span, double work_share) {
    work_left_ = work_share;
    const Matrix whole = exponential(M_ * span);
    const Matrix w_end = whole * w_;
    if (!w_end.allFinite()) {
      peak_ = std::numeric_limits<double>::infinity();
      return;
    }
    add_decay_condition(w_end);
    for (Index j = 0; j < m_; ++j) inputs_[j] = tightened(inputs_[j], w_.row(n_ + j));

    Vector sizes(n_ + m_);
    sizes << ball_.extent(), inputs_;
    const Motion motion(M_, span, sizes, n_);
    const Grid& grid = motion.grid;
    const std::vector<Matrix>& maps = motion.maps;

    Matrix values(n_, grid.cells + 1);
    Matrix remainders = Matrix::Zero(n_, grid.cells + 1);
    for (Index k = 0; k <= grid.cells; ++k) {
      const double share = static_cast<double>(k) / static_cast<double>(grid.cells);
      values.col(k) = quick_bound(maps[k]).cwiseMin(share * ball_.extent() + quick_bound(maps[k] - share * whole));
      if (k == grid.cells) break;
      sizes << values.col(k), inputs_ * std::exp(rate_ * span * share);
      remainders.col(k + 1) = (grid.remainder * sizes).head(n_);
      remainders.col(k) = remainders.col(k).cwiseMax(remainders.col(k + 1));
    }

    // Only the largest bound matters, so programs are spent on whichever that is.
    Matrix open = values + remainders;
    for (Index i = 0, k = 0; open.maxCoeff(&i, &k) > peak_; open(i, k) = 0) {
      peak_ = std::max(peak_, tightened(values(i, k), maps[k].row(i).lazyProduct(w_)) + remainders(i, k));
    }
    if (open.hasNaN()) peak_ = std::numeric_limits<double>::infinity();
    w_ = w_end;
    inputs_ *= std::exp(rate_ * span);
  }

 private:
  void add_decay_condition(const Matrix& w) { program_.add_slabs(ball_.P() * Matrix(w.topRows(n_))); }

  /// The x part of map w, knowing only that the x part of w is in the ball and its u part within bounds.
  [[nodiscard]] Vector quick_bound(const Matrix& map) const {
    return ball_.support(Matrix(map.topLeftCorner(n_, n_)) * ball_.x_from_z()) +
           Matrix(map.topRightCorner(n_, m_).cwiseAbs()) * inputs_;
  }

  double tightened(double bound, const Vector& objective) {
    if (work_left_ <= 0) return bound;
    const LinearProgram::Optimum optimum = program_.maximize(objective, work_left_);
    work_left_ -= optimum.work;
    return std::min(bound, optimum.bound);
  }

  const VBall& ball_;
  Index n_;
  Index m_;
  double rate_;
  LinearProgram program_;
  double peak_;
  Matrix M_;
  Matrix w_;       ///< from the program's variables to w at the last listed interval
  Vector inputs_;  ///< bounds on the u part of w there
  double work_left_ = 0;
};

}  // namespace

double gain_bound(const DecayLaw& law, const VBall& ball) {
  // In multiplications, roughly. Running out of it loosens the bound and nothing else.
  constexpr double work = 2e8;
  GainSearch search(law, ball);
  Nanoseconds previous = 0;
  for (const Nanoseconds interval : law.intervals) {
    if (std::isfinite(search.peak()))
      search.advance(to_seconds(interval - previous), work / static_cast<double>(law.intervals.size()));
    previous = interval;
  }
  return norm_inf(law.P) * search.peak() * (1 + ball.rounding());
}

double gain_from_start(const DecayLaw& law, const Certificate& certificate, Nanoseconds wait) {
  const Index n = law.model.states();
  const Matrix identity = Matrix::Identity(n, n);
  const Motion waiting(law.model.A + law.rate() * identity, to_seconds(wait), Vector::Ones(n), n);
  const Matrix at_first_input = waiting.maps.back();
  double gain = certificate.peak * norm_inf(law.P * at_first_input);
  // Each step's rounding in float takes a share of what the certificate has to spare, and adds as much of `gain`.
  constexpr double rounding = 0x1p-23;
  if (const double spare = certificate.rounding_tolerance - rounding; law.has_fixed_period() && spare > 0)
    gain = std::min(gain, periodic_gain(law, certificate.peak, at_first_input) + gain * rounding / spare);
  return std::max(gain, wait > 0 ? waiting.peak(identity) : 1);
}

std::optional<double> gain_under_drift(const DecayLaw& law, const Certificate& certificate, const LawContext& context) {
  const ClockAllowance allowance(law, context.clocks);
  const double spare = (1 - certificate.contraction) * (1 - 0x1p-23 / certificate.rounding_tolerance);
  for (const Nanoseconds interval : mandatory_intervals(law)) {
    if (!(allowance.over(interval) * std::exp(law.rate() * to_seconds(interval)) <= spare)) return std::nullopt;
  }
  const Index n = law.model.states();
  const Matrix identity = Matrix::Identity(n, n);
  const Matrix weighted = law.model.A + law.rate() * identity;
  const Nanoseconds longest = law.intervals.back();
  const Nanoseconds off = context.clocks.skew + context.clocks.in_hold(longest);
  const Motion waiting(weighted, to_seconds(context.delay), Vector::Ones(n), n);
  const Motion holding(weighted, to_seconds(longest + off), Vector::Ones(n), n);
  // The state follows the model's from the prediction, but for the impulse of the switch and the overrun of the hold.
  const double peak = certificate.peak + allowance.extent() * allowance.overrun(longest) +
                      holding.peak(law.model.B) * allowance.impulse();
  const double gain = std::max(peak * norm_inf(law.P * waiting.maps.back()), waiting.peak(identity));
  return gain * std::exp(2 * law.rate() * to_seconds(off));
}

}  // namespace attensim
