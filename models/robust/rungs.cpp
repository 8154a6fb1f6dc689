#include <attensim/robust/gain_tuning.hpp>
#include <attensim/robust/lqr_gains.hpp>
#include <attensim/robust/pruning.hpp>
#include <attensim/robust/rungs.hpp>

namespace attensim {
namespace {

constexpr double safe_set_tolerance = 0.02;
constexpr double rung_tolerance = 0.04;
/// One rung's factor narrows all the others too.
constexpr double most_factor = 1.25;

/// The rows |w_j| / box_j, for the entries that the others depend on.
IntervalRows box_rows(const IntervalRows& others, const Vector& box) {
  std::vector<Index> used;
  for (Index j = 0; j < box.size(); ++j) {
    if (!others.magnitude().col(j).isZero(0)) used.push_back(j);
  }
  return IntervalRows{box.cwiseInverse().asDiagonal(), Matrix::Zero(box.size(), box.size())}.chosen(used);
}

IntervalRows scaled(const IntervalRows& rows, const Vector& factors) {
  return {factors.asDiagonal() * rows.centre, factors.asDiagonal() * rows.radius};
}

/// A radius on the next state would be bounded by the magnitudes of all that makes up that state, however much of it
/// cancels. So the wider radii are spelled out as corners.
IntervalRows with_corners(const IntervalRows& rows, const Vector& box) {
  constexpr int most_splits = 6;
  constexpr double narrow = 0.03;
  std::vector<IntervalRows> all{rows.chosen({})};
  for (Index row = 0; row < rows.size(); ++row) {
    IntervalRows& corners = all.emplace_back(rows.chosen({row}));
    Index widest = 0;
    for (int splits = 0;
         splits < most_splits && corners.radius.row(0).cwiseProduct(box.transpose()).maxCoeff(&widest) > narrow;
         ++splits)
      corners = corners.split_on(widest);
  }
  return IntervalRows::stacked(all);
}

/// Rows whose largest is at least gain |x|inf + held_gain |held|inf.
IntervalRows norm_rows(Index n, Index m, double gain, double held_gain) {
  IntervalRows rows{gain * Matrix::Identity(n, n + m), Matrix::Zero(n, n + m)};
  rows.radius.rightCols(m).setConstant(held_gain);
  return rows;
}

}  // namespace

Index most_rung_rows(const LinearSystem& model) { return 8 + 6 * model.states() + 4 * model.inputs(); }

RungBuilder::RungBuilder(Specification specification, const LinearLoop& loop, Effort& effort)
    : specification_(std::move(specification)), held_size_(8 * loop.bound.held_size) {
  const Index n = specification_.states();
  const Index m = specification_.inputs();
  const LoopBound& bound = loop.bound;
  const Vector box = loop_sizes(n, m, bound.held_size);
  // The envelope is at most gain times the radius, so with these weights the inputs to come do not saturate.
  const double radius = loop.radius(specification_);
  const Vector weights = std::isfinite(radius)
                             ? Vector(specification_.gain * radius * specification_.saturation.cwiseInverse())
                             : Vector();

  if (bound.rows.size() > 0) {
    IntervalRows rows = bound.rows;
    if (weights.size() > 0 && bound.input_rows.size() > 0)
      rows = IntervalRows::stacked({rows, scaled(bound.input_rows, weights.replicate(bound.input_rows.size() / m, 1))});
    const Index most_rows = 2 * most_rung_rows(specification_.model);
    if (std::optional<Pruned> pruned = prune(rows, box, safe_set_tolerance, most_rows, effort)) {
      const IntervalRows corners = with_corners(pruned->rows, box);
      if (const auto fewer = corners.size() > pruned->rows.size()
                                 ? prune(corners, box, safe_set_tolerance, 2 * most_rows, effort)
                                 : std::nullopt)
        pruned = {fewer->rows, fewer->factor * pruned->factor};
      safe_ = IntervalRows::stacked({box_rows(rows, box), pruned->rows});
      safe_ = scaled(safe_, Vector::Constant(safe_.size(), pruned->factor));
      return;
    }
  }
  safe_ = norm_rows(n, m, bound.gain, bound.held_gain);
  if (weights.size() > 0) {
    safe_ = IntervalRows::stacked({safe_, norm_rows(n, m, weights.cwiseProduct(bound.input_gains).maxCoeff(),
                                                    weights.cwiseProduct(bound.input_held_gains).maxCoeff())});
  }
}

Rung RungBuilder::build(Nanoseconds interval, const Matrix& W, Effort& effort) const {
  const Index n = specification_.states();
  const Index m = specification_.inputs();
  const double rounding = specification_.rounding;
  const UncertainHold hold(specification_, interval, effort);
  Rung rung{interval, W * hold.prediction()};
  Matrix input(m, n + 2 * m);
  input << rung.gain, Matrix::Identity(m, m);
  const UncertainMatrix switched = hold.switch_to(input, rounding * input.cwiseAbs());
  const UncertainMatrix step = hold.step(switched);

  // The grid need only suit inputs that leave the state inside the envelope.
  Vector sizes(n + 2 * m);
  sizes << Vector::Ones(n), Vector::Constant(m, norm_inf(W)),
      step.centre.topRightCorner(n, m)
          .cwiseAbs()
          .colwise()
          .maxCoeff()
          .cwiseMax(1 / specification_.beta)
          .cwiseInverse()
          .transpose();
  IntervalRows rows = IntervalRows::stacked(
      {hold.while_acting(switched, sizes, 0.015 * specification_.gain).as_intervals(), safe_ * step});

  // A row is evaluated on a rounded sample, in rounded arithmetic, and on u and not on v.
  const Matrix by_input = rows.magnitude().rightCols(m);
  rows.radius += rounding * rows.magnitude();
  rows.radius.leftCols(n + m) += 2 * rounding * by_input * Matrix(rung.gain.cwiseAbs());

  Vector box(n + 2 * m);
  box.head(n + m) << Vector::Ones(n), Vector::Constant(m, held_size_);
  const double predicted = norm_inf(hold.prediction().cwiseAbs() * box.head(n + m));
  box.tail(m).setConstant((1 + 4 * rounding) * (specification_.beta + norm_inf(W)) * predicted);
  const std::optional<Pruned> pruned = prune(rows, box, rung_tolerance, most_rung_rows(specification_.model), effort);
  if (!pruned || pruned->factor > most_factor) return rung;
  rung.factor = pruned->factor * (1 + 4 * rounding + 1e-6);
  rung.rows = scaled(pruned->rows, Vector::Constant(pruned->rows.size(), rung.factor));
  return rung;
}

Matrix entry_gain(const Specification& specification, Nanoseconds interval, const Matrix& start, Effort& effort) {
  std::vector<Matrix> gains = lqr_gains(specification, interval, effort);
  gains.push_back(start);
  for (Matrix& W : gains) W = within_beta(W, specification.beta);
  Specification any_gain = specification;
  any_gain.gain = Specification::open;
  const GainTuner tuner(any_gain, interval, norm_inf(start), effort);
  return tuner.tune(tuner.best_of(gains));
}

}  // namespace attensim
