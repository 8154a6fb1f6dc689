#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/plant/linear/process_noise.hpp>

namespace attensim {

ProcessNoise::ProcessNoise(const PlantConfig& config, RandomStream random)
    : A_(config.system.A),
      intensity_(config.process_noise.cwiseAbs2().asDiagonal()),
      random_(random),
      pieces_(config.step, A_.rows(), 2 * A_.rows()),
      joined_(2 * A_.rows()) {}

Matrix ProcessNoise::make_piece(Nanoseconds span) const {
  const Matrix covariance = noise_covariance(A_, intensity_, to_seconds(span));
  // It may be singular, which rules out Cholesky, and graded, so it is factored as a correlation matrix.
  const Vector deviations = covariance.diagonal().cwiseMax(0).cwiseSqrt();
  const Vector inverses = deviations.unaryExpr([](double deviation) { return deviation > 0 ? 1 / deviation : 0; });
  const Svd svd(inverses.asDiagonal() * covariance * inverses.asDiagonal());
  return Hold{exponential(A_ * to_seconds(span)), deviations.asDiagonal() * svd.U * svd.values.cwiseSqrt().asDiagonal()}
      .joined();
}

void ProcessNoise::add(Vector& x, Nanoseconds span) {
  sum_.setZero(x.size());
  pieces_.for_each(
      span, [this](Nanoseconds piece) { return make_piece(piece); },
      [this](const auto& piece) {
        joined_.head(sum_.size()) = sum_;
        for (double& draw : joined_.tail(sum_.size())) draw = random_.normal();
        sum_.noalias() = piece.lazyProduct(joined_);
      });
  x += sum_;
}

}  // namespace attensim
