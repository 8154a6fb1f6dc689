#pragma once

#include <attensim/control/linear_system.hpp>

#include <complex>
#include <optional>
#include <stdexcept>
#include <vector>

// The factorisations that design needs, on LAPACK. Each checks its result.
namespace attensim {

class NumericalError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

using Eigenvalues = std::vector<std::complex<double>>;

/// Powers of two d such that diag(d)^-1 M diag(d) has rows and columns of like size.
Vector balancing_scales(const Matrix& M);

/// diag(d)^-1 M diag(d)
Matrix rescale(const Matrix& M, const Vector& d);

/// M = U T U', with U orthogonal and T upper triangular but for 2 by 2 blocks [a b; c a], b c < 0.
struct Schur {
  Matrix U;
  Matrix T;
  Eigenvalues eigenvalues;

  explicit Schur(Matrix M);
  /// Moves the chosen eigenvalues to the top left, and returns how many they are.
  Index reorder(const std::vector<bool>& chosen);
};

Eigenvalues eigenvalues(const Matrix& M);

/// In order of magnitude.
Eigenvalues largest_first(Eigenvalues values);

/// The largest real part of an eigenvalue.
double spectral_abscissa(const Matrix& M);
/// The largest magnitude of an eigenvalue.
double spectral_radius(const Matrix& M);

/// X with M X = right. Empty if M is singular, or anything is not finite.
std::optional<Matrix> solve_linear(Matrix M, Matrix right);

/// X with T1 X - X T2 = C, for T1 and T2 in Schur form. Empty if they all but share an eigenvalue.
std::optional<Matrix> solve_sylvester(const Matrix& T1, const Matrix& T2, Matrix C);

/// M = U diag(values) V', with square U and V and falling values.
struct Svd {
  Matrix U;
  Vector values;
  Matrix V;

  explicit Svd(Matrix M);
  [[nodiscard]] Index rank(double tolerance) const { return (values.array() > tolerance).count(); }
};

/// (M'M)^-1 M'. Empty unless M has full column rank, judged after equilibrating it.
std::optional<Matrix> left_inverse(const Matrix& M);

}  // namespace attensim
