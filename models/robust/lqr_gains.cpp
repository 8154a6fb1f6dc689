#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/robust/lqr_gains.hpp>

namespace attensim {
namespace {

/// Minimises the sum of growth^2k (x'x + u' diag(weights) u). Empty if that fails.
std::optional<Matrix> discrete_lqr(const Hold& hold, double growth, const Vector& weights, Effort& effort) {
  const Matrix F = growth * hold.F;
  const Matrix G = growth * hold.G;
  const Matrix reach = Matrix(G * weights.cwiseInverse().asDiagonal()) * Matrix(G.transpose());
  const std::optional<Matrix> X = solve_riccati(F, reach, Matrix::Identity(F.rows(), F.rows()), effort);
  if (!X) return std::nullopt;
  const Matrix weighted = Matrix(G.transpose()) * *X;
  return solve_linear(Matrix(weights.asDiagonal()) + weighted * G, -(weighted * F));
}

/// Weights are relative to each input's effect, so that its unit has no say.
Vector input_effects(const Specification& specification, const Hold& hold, double seconds) {
  const double unstable = std::exp(-2 * std::max(0.0, spectral_abscissa(specification.model.A)) * seconds);
  return unstable * hold.G.colwise().squaredNorm().unaryExpr([](double size) { return size > 0 ? size : 1; });
}

}  // namespace

std::optional<Matrix> solve_riccati(Matrix A, Matrix reach, Matrix X, Effort& effort) {
  const Matrix identity = Matrix::Identity(A.rows(), A.rows());
  for (int doublings = 0; doublings < 30 && norm_inf(A) > 1e-6; ++doublings) {
    effort.spend(12 * product_work(A.rows()));
    const std::optional<Matrix> inverse = solve_linear(identity + reach * X, identity);
    if (!inverse) return std::nullopt;
    const Matrix through = A * *inverse;
    const Matrix transposed = A.transpose();
    X += Matrix(transposed * X) * Matrix(*inverse * A);
    reach += Matrix(through * reach) * transposed;
    A = through * A;
  }
  return X;
}

std::vector<Matrix> lqr_gains(const Specification& specification, Nanoseconds period, Effort& effort) {
  const double seconds = to_seconds(period);
  const Hold hold = discretise(specification.model, seconds);
  const Vector effects = input_effects(specification, hold, seconds);
  Effort own(0.5 * effort_unit(specification.model), effort);
  std::vector<Matrix> gains;
  for (const double weight : {1e-1, 1e1, 1e-3, 1e3, 1e-6, 1e5}) {
    for (const double multiple : {1.1, 1.5, 2.5}) {
      if (own.is_spent()) return gains;
      const double growth = std::exp(multiple * specification.rate * seconds);
      if (auto W = discrete_lqr(hold, growth, weight * growth * growth * effects, own)) gains.push_back(std::move(*W));
    }
  }
  return gains;
}

std::vector<std::vector<Matrix>> lqr_families(const Specification& specification,
                                              const std::vector<Nanoseconds>& intervals, Effort& effort) {
  std::vector<Hold> holds;
  holds.reserve(intervals.size());
  for (const Nanoseconds interval : intervals) holds.push_back(discretise(specification.model, to_seconds(interval)));
  const Vector effects = input_effects(specification, holds.back(), to_seconds(intervals.back()));
  Effort own(0.5 * effort_unit(specification.model), effort);
  std::vector<std::vector<Matrix>> families;
  for (const double weight : {1e0, 1e1, 1e-1, 1e2, 1e-2, 1e3, 3e0, 3e1, 3e-1, 1e4, 1e-4}) {
    for (const double multiple : {1.5, 2.0, 3.0, 1.2}) {
      if (own.is_spent()) return families;
      std::vector<Matrix> gains;
      for (std::size_t i = 0; i == gains.size() && i < holds.size(); ++i) {
        const double growth = std::exp(multiple * specification.rate * to_seconds(intervals[i]));
        if (auto W = discrete_lqr(holds[i], growth, weight * effects, own)) gains.push_back(std::move(*W));
      }
      if (gains.size() == holds.size()) families.push_back(std::move(gains));
    }
  }
  return families;
}

}  // namespace attensim
