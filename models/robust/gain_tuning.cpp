#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/robust/gain_tuning.hpp>
#include <attensim/robust/minimise.hpp>

#include <algorithm>

namespace attensim {
namespace {

/// The largest of many sums is smoothed as their norm of order 2 to this.
constexpr int squarings = 6;
constexpr double order = 1 << squarings;

double raised(double value) {
  for (int k = 0; k < squarings; ++k) value *= value;
  return value;
}

}  // namespace

Matrix within_beta(const Matrix& W, double beta) {
  return W.cwiseAbs().rowwise().sum().unaryExpr([&](double norm) { return std::min(1.0, beta / norm); }).asDiagonal() *
         W;
}

GainTuner::GainTuner(const Specification& specification, Nanoseconds period, double input_size, Effort& effort)
    : specification_(specification),
      effort_(effort),
      period_(period),
      input_size_(input_size),
      horizon_(static_cast<int>(std::clamp(6 / (specification.rate * to_seconds(period)),
                                           std::min(static_cast<double>(specification.states()) + 4, 20.0), 150.0))),
      prediction_(discretise(specification.model, to_seconds(specification.delay)).joined()) {
  add_plant(specification.model);
}

void GainTuner::add_plant(const LinearSystem& plant) {
  if (std::ranges::count(known_, joined(plant)) > 0) return;
  known_.push_back(joined(plant));
  const Index n = plant.states();
  const Index m = plant.inputs();
  const UncertainHold hold(specification_, period_, PlantSet{joined(plant), Matrix::Zero(n, n + m)}, effort_);
  Matrix input = Matrix::Zero(m, n + 2 * m);
  input.rightCols(m).setIdentity();
  const UncertainMatrix switched = hold.switch_to(input, Matrix::Zero(m, n + 2 * m));
  Vector sizes = Vector::Constant(n + 2 * m, input_size_);
  sizes.head(n).setOnes();
  const Matrix step = hold.step(switched).centre;
  // Feedback cancels most of what the plant's own growth would add.
  const double growth = norm_inf(step.topRows(n).cwiseAbs() * sizes);
  const double scale = std::max(std::min(specification_.gain, growth), 1.0);
  Matrix rows =
      hold.while_acting(switched, sizes, (plants_.empty() ? 0.01 : 0.04) * std::max(scale, growth / 8)).centre;

  if (specification_.saturation.size() > 0 && specification_.start_size > 0 && std::isfinite(specification_.gain)) {
    const Vector weights = specification_.gain * specification_.start_size * specification_.saturation.cwiseInverse();
    rows.conservativeResize(rows.rows() + m, Eigen::NoChange);
    rows.bottomRows(m) = weights.asDiagonal() * switched.centre.bottomRows(m);
  }
  plants_.push_back({rows.leftCols(n + m), rows.rightCols(m), step.leftCols(n + m), step.rightCols(m)});
}

struct GainTuner::Score {
  double peak = 0;
  double tail = 0;    ///< the largest state at the horizon
  double smooth = 0;  ///< the logarithm of about the larger of the peak and the weighted tail
  Matrix gradient{};  ///< of that
};

struct GainTuner::Trajectory {
  Matrix rows;
  Matrix step;
  std::vector<Matrix> states;
  std::vector<Matrix> outputs;  ///< empty where they are too small to matter; the last is the tail
};

double GainTuner::work_of_score() const {
  double work = 0;
  for (const Plant& plant : plants_)
    work += static_cast<double>((plant.rows.rows() + 8 * plant.step.rows()) * prediction_.size()) / 2 + 2000;
  return work * horizon_;
}

GainTuner::Score GainTuner::score(const Matrix& W, double tail_weight, bool with_gradient) const {
  const Index n = W.cols();
  const Matrix K = W * prediction_;
  effort_.spend(with_gradient ? work_of_score() : work_of_score() / 2);
  Score score;
  std::vector<Trajectory> trajectories;
  for (const Plant& plant : plants_) {
    Trajectory& path = trajectories.emplace_back(
        Trajectory{plant.rows + plant.input_rows * K, plant.step + plant.input_step * K, {}, {}});
    const Vector reach = path.rows.cwiseAbs().colwise().maxCoeff();
    Matrix z = Matrix::Identity(K.cols(), n);
    for (int k = 0; k < horizon_; ++k, z = path.step * z) {
      const bool matters = reach.dot(z.cwiseAbs().rowwise().sum()) > 0.8 * score.peak;
      path.states.push_back(z);
      path.outputs.push_back(matters ? Matrix(path.rows * z) : Matrix());
      if (matters) score.peak = std::max(score.peak, norm_inf(path.outputs.back()));
    }
    if (!z.allFinite()) return {Specification::open, Specification::open, Specification::open};
    score.tail = std::max(score.tail, norm_inf(z.topRows(n)));
    path.outputs.emplace_back(tail_weight * z.topRows(n));
  }
  if (with_gradient) add_gradient(trajectories, tail_weight, score);
  return score;
}

void GainTuner::add_gradient(const std::vector<Trajectory>& trajectories, double tail_weight, Score& score) const {
  const Index n = prediction_.rows();
  const Index size = prediction_.cols();
  const double top = std::max(score.peak, tail_weight * score.tail);
  double total = 0;
  Matrix by_K = Matrix::Zero(size - n, size);
  for (std::size_t i = 0; i < plants_.size(); ++i) {
    const Trajectory& path = trajectories[i];
    Matrix by_step = Matrix::Zero(size, size);
    Matrix adjoint = Matrix::Zero(size, n);
    for (int k = horizon_; k >= 0; --k) {
      if (k < horizon_) {
        by_step.noalias() += adjoint.lazyProduct(path.states[k].transpose());
        adjoint = Matrix(path.step.transpose()) * adjoint;
      }
      const Matrix& outputs = path.outputs[k];
      const Vector sums = outputs.cwiseAbs().rowwise().sum();
      for (Index row = 0; row < outputs.rows(); ++row) {
        if (sums[row] < 0.8 * top) continue;
        const double weight = raised(sums[row] / top);
        total += weight;
        const Vector pull = weight / sums[row] * outputs.row(row).cwiseSign();
        if (k == horizon_) {
          adjoint.row(row) += tail_weight * pull.transpose();
        } else {
          adjoint.noalias() += path.rows.row(row).transpose().lazyProduct(pull.transpose());
          by_K.noalias() +=
              plants_[i].input_rows.row(row).transpose().lazyProduct(Vector(path.states[k] * pull).transpose());
        }
      }
    }
    by_K += Matrix(plants_[i].input_step.transpose()) * by_step;
  }
  score.smooth = std::log(top) + std::log(total) / order;
  score.gradient = by_K * Matrix(prediction_.transpose()) / total;
}

double GainTuner::estimate(const Matrix& W) const {
  const Score found = score(W, 0, false);
  const double estimate = found.peak * std::max({1.0, shrinking_ * found.tail, norm_inf(W) / specification_.beta});
  return std::fmin(estimate, Specification::open);  // which is never NaN
}

double GainTuner::peak(const Matrix& W) const { return score(W, 0, false).peak; }

const Matrix& GainTuner::best_of(const std::vector<Matrix>& gains) const {
  Vector estimates(std::ssize(gains));
  std::ranges::transform(gains, estimates.begin(), [&](const Matrix& W) { return estimate(W); });
  return gains[std::ranges::min_element(estimates) - estimates.begin()];
}

Matrix GainTuner::tune(const Matrix& start) const {
  const Score opening = score(start, 0, false);
  if (!std::isfinite(opening.peak)) return within_beta(start, specification_.beta);
  const double tail_weight = shrinking_ * std::min(specification_.gain, opening.peak);

  // In these coordinates each input moves the state alike.
  const Matrix& effects = plants_.front().input_rows;
  const Svd svd(Matrix(effects.transpose()) * effects / static_cast<double>(effects.rows()));
  if (!(svd.values[0] > 0)) return within_beta(start, specification_.beta);
  const Matrix basis = svd.U * svd.values.cwiseMax(1e-14 * svd.values[0]).cwiseSqrt().cwiseInverse().asDiagonal();
  const auto gain_at = [&](const Vector& point) {
    return Matrix(start + basis * Matrix(point.reshaped(start.rows(), start.cols())));
  };
  const Objective objective = [&](const Vector& point, Vector& gradient) {
    constexpr double stiffness = 200;
    const Matrix W = gain_at(point);
    Score found = score(W, tail_weight, true);
    if (!std::isfinite(found.smooth)) return found.smooth;
    for (Index j = 0; j < W.rows(); ++j) {
      const double norm = norm_inf(W.row(j));
      const double excess = std::log(norm / (0.98 * specification_.beta));
      if (!(excess > 0)) continue;
      found.smooth += stiffness * excess * excess;
      found.gradient.row(j) += 2 * stiffness * excess / norm * W.row(j).cwiseSign();
    }
    gradient = Matrix(Matrix(basis.transpose()) * found.gradient).reshaped();
    return found.smooth;
  };

  const double affordable = std::min(0.15 * effort_unit(specification_.model), effort_.left() / 2) / work_of_score();
  const int evaluations = static_cast<int>(std::min(affordable, 60 + 12.0 * static_cast<double>(start.size())));
  return within_beta(gain_at(minimise(objective, Vector::Zero(start.size()), evaluations)), specification_.beta);
}

}  // namespace attensim
