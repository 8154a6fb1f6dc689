#pragma once

#include <Eigen/Core>

namespace attensim {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Index = Eigen::Index;

/// dx/dt = A x + B u
struct LinearSystem {
  Matrix A;
  Matrix B;

  [[nodiscard]] Index states() const { return B.rows(); }
  [[nodiscard]] Index inputs() const { return B.cols(); }
};

/// The infinity norm: the largest absolute entry of a vector, or the largest absolute row sum of a matrix.
template <class Derived>
double norm_inf(const Eigen::MatrixBase<Derived>& matrix) {
  return matrix.cwiseAbs().rowwise().sum().maxCoeff();
}

}  // namespace attensim
