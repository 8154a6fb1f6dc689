#pragma once

#include <attensim/control/linear_system.hpp>
#include <attensim/core/time.hpp>

namespace attensim {

/// x(t + h) = F x(t) + G u, while u is held.
struct Hold {
  Matrix F;
  Matrix G;

  /// [F G]
  [[nodiscard]] Matrix joined() const;
};

/// exp(M), computed on the balanced matrix.
Matrix exponential(const Matrix& M);

/// Exact for any A, singular or not.
Hold discretise(const LinearSystem& system, double seconds);

/// The covariance that white noise of the given intensity on dx/dt adds to x in the given time.
Matrix noise_covariance(const Matrix& A, const Matrix& intensity, double seconds);

}  // namespace attensim
