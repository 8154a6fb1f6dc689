#include <attensim/robust/tableau.hpp>

#include <numeric>

namespace attensim {

void Tableau::add(const Vector& row, double limit) {
  A_.conservativeResize(A_.rows() + 1, Eigen::NoChange);
  b_.conservativeResize(b_.size() + 1);
  A_.bottomRows(1) = row.transpose();
  b_.tail(1)[0] = limit;
  pivots_left_ = 0;
}

void Tableau::restart() {
  table_.resize(A_.rows() + 1, A_.cols());
  table_.topRows(A_.rows()) = A_;
  values_ = b_;
  basic_.resize(A_.rows());
  others_.resize(A_.cols());
  std::iota(others_.begin(), others_.end(), 0);
  std::iota(basic_.begin(), basic_.end(), A_.cols());
  pivots_left_ = 20 * static_cast<int>(A_.cols());
}

bool Tableau::pivot_on(Index column) {
  constexpr double least_pivot = 1e-9;
  Index row = -1;
  for (Index i = 0; i < values_.size(); ++i) {
    const double slope = table_(i, column);
    if (slope > least_pivot && (row < 0 || values_[i] * table_(row, column) < values_[row] * slope)) row = i;
  }
  if (row < 0) return false;
  const double inverse = 1 / table_(row, column);
  Vector factors = table_.col(column) * inverse;
  factors[row] = 1 - inverse;
  for (Index j = 0; j < table_.cols(); ++j) table_.col(j) -= table_(row, j) * factors;
  values_ = (values_ - values_[row] * factors.head(values_.size())).cwiseMax(0);
  table_.col(column) = -factors;
  table_(row, column) = inverse;
  std::swap(basic_[row], others_[column]);
  --pivots_left_;
  return true;
}

Tableau::Optimum Tableau::maximize(const Vector& objective) {
  const Index size = A_.cols();
  const Index last = A_.rows();
  if (pivots_left_ <= 0) restart();
  for (Index j = 0; j < size; ++j) table_(last, j) = others_[j] < size ? -objective[others_[j]] : 0;
  for (Index i = 0; i < last; ++i) {
    if (basic_[i] < size) table_.row(last) += objective[basic_[i]] * table_.row(i);
  }
  Index steps = 0;
  for (Index column = 0; steps < 20 * size && table_.row(last).minCoeff(&column) < -1e-11; ++steps) {
    if (!pivot_on(column)) break;
  }
  effort_.spend(static_cast<double>((steps + 2) * (table_.size() + 300)));

  Optimum optimum{0, Vector::Zero(size)};
  Vector residual = objective;
  for (Index j = 0; j < size; ++j) {
    if (others_[j] < size || !(table_(last, j) > 0)) continue;
    optimum.bound += table_(last, j) * b_[others_[j] - size];
    residual -= table_(last, j) * A_.row(others_[j] - size).transpose();
  }
  optimum.bound += residual.cwiseMax(0).dot(box_);
  for (Index i = 0; i < last; ++i) {
    if (basic_[i] < size) optimum.point[basic_[i]] = values_[i];
  }
  return optimum;
}

}  // namespace attensim
