#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>

#include <unsupported/Eigen/MatrixFunctions>

#include <algorithm>
#include <cmath>

namespace attensim {

Matrix Hold::joined() const {
  Matrix both(F.rows(), F.cols() + G.cols());
  both << F, G;
  return both;
}

Matrix exponential(const Matrix& M) {
  const Vector scales = balancing_scales(M);
  const Matrix balanced = rescale(M, scales);
  return rescale(balanced.exp(), scales.cwiseInverse());
}

Hold discretise(const LinearSystem& system, double seconds) {
  const Index n = system.states();
  const Index m = system.inputs();
  const Vector scales = balancing_scales(system.A);
  const Matrix B = scales.cwiseInverse().asDiagonal() * system.B * seconds;
  // G is linear in B, and a large B would only cost needless squarings.
  const Vector input_scales = B.cwiseAbs().colwise().sum().unaryExpr(
      [](double size) { return size > 0 ? std::ldexp(1.0, std::ilogb(size)) : 1.0; });

  // exp([A B; 0 0] h) = [F G; 0 I]
  Matrix joint = Matrix::Zero(n + m, n + m);
  joint.topLeftCorner(n, n) = rescale(system.A, scales) * seconds;
  joint.topRightCorner(n, m) = B * input_scales.cwiseInverse().asDiagonal();
  const Matrix held = joint.exp();
  return {rescale(held.topLeftCorner(n, n), scales.cwiseInverse()),
          scales.asDiagonal() * held.topRightCorner(n, m) * input_scales.asDiagonal()};
}

Matrix noise_covariance(const Matrix& A, const Matrix& intensity, double seconds) {
  // Van Loan's block exponential holds exp(-A h), so it is used on a short span only, which is then doubled.
  const Index n = A.rows();
  const int doublings = std::max(0, std::ilogb(std::max(norm_inf(A) * seconds, 0.5)) + 1);
  Matrix joint = Matrix::Zero(2 * n, 2 * n);
  joint << -A, intensity, Matrix::Zero(n, n), A.transpose();
  const Matrix blocks = exponential(joint * std::ldexp(seconds, -doublings));
  Matrix F = blocks.bottomRightCorner(n, n).transpose();
  Matrix covariance = F * blocks.topRightCorner(n, n);
  for (int k = 0; k < doublings; ++k) {
    const Matrix carried = F * covariance;
    covariance += carried * Matrix(F.transpose());
    F = F * F;
  }
  return (covariance + covariance.transpose()) / 2;
}

}  // namespace attensim
