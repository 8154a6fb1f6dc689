#include <attensim/robust/effort.hpp>
#include <attensim/robust/powers.hpp>

namespace attensim {
namespace {

/// About the unit vector that M stretches most.
Vector leading_direction(const Matrix& M) {
  Index row = 0;
  M.rowwise().squaredNorm().maxCoeff(&row);
  Vector direction = M.row(row).normalized();
  for (int k = 0; k < 4; ++k) direction = M.transpose().lazyProduct(Vector(M.lazyProduct(direction))).normalized();
  return direction;
}

}  // namespace

Powers::Powers(UncertainMatrix step, const Vector& sizes) : step_(std::move(step)), leftover_(step_.rest) {
  const Index size = step_.rows();
  const Index rank = step_.parameters() <= 20 ? 2 : 1;
  const Index channels = rank * step_.parameters();
  taps_.resize(channels + size, size);
  feeds_.resize(size, channels + size);
  taps_.bottomRows(size).setIdentity();
  feeds_.rightCols(size).setIdentity();
  for (Index p = 0; p < step_.parameters(); ++p) {
    Matrix slope = step_.slope(p);
    for (Index channel = p * rank; channel < (p + 1) * rank; ++channel) {
      const Vector direction = leading_direction(sizes.cwiseInverse().asDiagonal() * slope * sizes.asDiagonal());
      taps_.row(channel) = direction.cwiseQuotient(sizes);
      feeds_.col(channel) = slope.lazyProduct(direction.cwiseProduct(sizes));
      slope -= feeds_.col(channel).lazyProduct(taps_.row(channel));
    }
    leftover_ += slope.cwiseAbs();
  }
  powers_.emplace_back(Matrix::Identity(size, size), step_.parameters());
  tapped_.setZero(taps_.rows(), size);
  kernels_.resize(taps_.rows(), 0);
  forcings_.resize(0, size);
}

Vector Powers::feedback() const {
  const Index channels = taps_.rows() - step_.rows();
  Matrix loop = Matrix::Zero(channels, channels);
  for (Index first = 0; first < kernels_.cols(); first += taps_.rows())
    loop += kernels_.block(0, first, channels, channels);
  // The product of its Perron vectors says how much each channel moves the Perron root.
  Vector right = Vector::Ones(channels);
  Vector left = right;
  for (int k = 0; k < 8; ++k) {
    right = (loop * right).stableNormalized();
    left = (loop.transpose() * left).stableNormalized();
  }
  return left.cwiseProduct(right).reshaped(channels / step_.parameters(), step_.parameters()).colwise().sum();
}

const UncertainMatrix& Powers::advance() {
  const UncertainMatrix& last = powers_.back();
  const std::size_t k = powers_.size();
  UncertainMatrix next = step_ * last;
  // Once the powers have begun to shrink, the product of two halves shrinks faster than anything else.
  if (k > 2) next.rest = next.rest.cwiseMin((powers_[k / 2] * powers_[k - k / 2]).rest);
  tighten(last, next);
  work_ += static_cast<double>(4 * step_.parameters() + 24) * product_work(step_.rows());
  return powers_.emplace_back(std::move(next));
}

void Powers::tighten(const UncertainMatrix& last, UncertainMatrix& next) {
  const Index size = step_.rows();
  kernels_.conservativeResize(Eigen::NoChange, kernels_.cols() + taps_.rows());
  kernels_.rightCols(taps_.rows()) = Matrix(Matrix(taps_ * last.centre) * feeds_).cwiseAbs();
  Matrix forcings(kernels_.cols(), size);
  forcings << tapped_.topRows(taps_.rows() - size),
      leftover_ * Matrix(tapped_.bottomRows(size)) + step_.rest * Matrix(last.centre.cwiseAbs()), forcings_;
  forcings_ = std::move(forcings);
  const Matrix rest = kernels_ * forcings_;
  next.rest = next.rest.cwiseMin(rest.bottomRows(size));

  UncertainMatrix seen = taps_ * next;
  seen.rest = seen.rest.cwiseMin(rest);
  tapped_ = seen.spread();
  work_ += static_cast<double>(kernels_.size() * size) / 2 + static_cast<double>(seen.slopes.size() * size);
}

}  // namespace attensim
