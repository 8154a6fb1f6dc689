#include <attensim/control/linear_algebra.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#define LAPACK_COMPLEX_CPP
#define HAVE_LAPACK_CONFIG_H
#include <lapacke.h>

namespace attensim {
namespace {

int dimension(Index size) { return static_cast<int>(size); }

void require_success(int info, const char* step) {
  if (info != 0) throw NumericalError(fmt::format("{} failed (LAPACK status {})", step, info));
}

void require_finite(const Matrix& M, const char* step) {
  if (!M.allFinite()) throw NumericalError(fmt::format("{} met a number too large to represent", step));
}

Eigenvalues pair_up(const Vector& real, const Vector& imaginary) {
  Eigenvalues values;
  for (Index i = 0; i < real.size(); ++i) values.emplace_back(real[i], imaginary[i]);
  return values;
}

}  // namespace

Vector balancing_scales(const Matrix& M) {
  require_finite(M, "balancing");
  Matrix balanced = M;
  Vector scales(M.rows());
  const int n = dimension(M.rows());
  int low = 0;
  int high = 0;
  require_success(LAPACKE_dgebal(LAPACK_COL_MAJOR, 'S', n, balanced.data(), n, &low, &high, scales.data()),
                  "balancing");
  return scales;
}

Matrix rescale(const Matrix& M, const Vector& d) { return d.cwiseInverse().asDiagonal() * M * d.asDiagonal(); }

Schur::Schur(Matrix M) : U(M.rows(), M.rows()), T(std::move(M)) {
  require_finite(T, "the Schur decomposition");
  const int n = dimension(T.rows());
  Vector real(n);
  Vector imaginary(n);
  int selected = 0;
  require_success(LAPACKE_dgees(LAPACK_COL_MAJOR, 'V', 'N', nullptr, n, T.data(), n, &selected, real.data(),
                                imaginary.data(), U.data(), n),
                  "the Schur decomposition");
  eigenvalues = pair_up(real, imaginary);
}

Index Schur::reorder(const std::vector<bool>& chosen) {
  const int n = dimension(T.rows());
  const std::vector<int> select(chosen.begin(), chosen.end());
  Vector real(n);
  Vector imaginary(n);
  Vector work(n);
  int integer_work = 0;
  int count = 0;
  double unused = 0;
  require_success(
      LAPACKE_dtrsen_work(LAPACK_COL_MAJOR, 'N', 'V', select.data(), n, T.data(), n, U.data(), n, real.data(),
                          imaginary.data(), &count, &unused, &unused, work.data(), n, &integer_work, 1),
      "reordering the Schur form");
  eigenvalues = pair_up(real, imaginary);
  return count;
}

Eigenvalues eigenvalues(const Matrix& M) { return Schur(rescale(M, balancing_scales(M))).eigenvalues; }

Eigenvalues largest_first(Eigenvalues values) {
  std::ranges::stable_sort(values, std::greater<>{}, [](std::complex<double> value) { return std::abs(value); });
  return values;
}

double spectral_abscissa(const Matrix& M) {
  return std::ranges::max(eigenvalues(M), {}, [](std::complex<double> value) { return value.real(); }).real();
}

double spectral_radius(const Matrix& M) {
  double radius = 0;
  for (const auto value : eigenvalues(M)) radius = std::max(radius, std::abs(value));
  return radius;
}

std::optional<Matrix> solve_linear(Matrix M, Matrix right) {
  if (!M.allFinite() || !right.allFinite()) return std::nullopt;
  const auto size = static_cast<lapack_int>(M.rows());
  std::vector<lapack_int> pivots(size);
  const lapack_int info = LAPACKE_dgesv(LAPACK_COL_MAJOR, size, static_cast<lapack_int>(right.cols()), M.data(), size,
                                        pivots.data(), right.data(), size);
  return info == 0 && right.allFinite() ? std::optional(std::move(right)) : std::nullopt;
}

std::optional<Matrix> solve_sylvester(const Matrix& T1, const Matrix& T2, Matrix C) {
  const int rows = dimension(T1.rows());
  const int columns = dimension(T2.rows());
  double scale = 1;
  const int info = LAPACKE_dtrsyl(LAPACK_COL_MAJOR, 'N', 'N', -1, rows, columns, T1.data(), rows, T2.data(), columns,
                                  C.data(), rows, &scale);
  if (info != 0 || scale != 1) return std::nullopt;
  return C;
}

Svd::Svd(Matrix M) : U(M.rows(), M.rows()), values(std::min(M.rows(), M.cols())), V(M.cols(), M.cols()) {
  require_finite(M, "the singular value decomposition");
  const int rows = dimension(M.rows());
  const int columns = dimension(M.cols());
  Vector unconverged(values.size());
  require_success(LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'A', 'A', rows, columns, M.data(), rows, values.data(), U.data(),
                                 rows, V.data(), columns, unconverged.data()),
                  "the singular value decomposition");
  V.transposeInPlace();
}

std::optional<Matrix> left_inverse(const Matrix& M) {
  const Vector column_sizes = M.cwiseAbs().colwise().maxCoeff();
  if (M.rows() < M.cols() || !M.allFinite() || column_sizes.minCoeff() == 0) return std::nullopt;
  const Vector scales = column_sizes.unaryExpr([](double size) { return std::ldexp(1.0, -std::ilogb(size)); });
  const int rows = dimension(M.rows());
  const int columns = dimension(M.cols());

  Matrix Q = M * scales.asDiagonal();
  Vector reflectors(columns);
  require_success(LAPACKE_dgeqrf(LAPACK_COL_MAJOR, rows, columns, Q.data(), rows, reflectors.data()), "QR");
  const Matrix R = Q.topRows(columns);
  double inverse_condition = 0;
  require_success(LAPACKE_dtrcon(LAPACK_COL_MAJOR, 'I', 'U', 'N', columns, R.data(), columns, &inverse_condition),
                  "QR");
  if (inverse_condition < 1e-14) return std::nullopt;

  require_success(LAPACKE_dorgqr(LAPACK_COL_MAJOR, rows, columns, columns, Q.data(), rows, reflectors.data()), "QR");
  Matrix inverse = Q.transpose();
  require_success(
      LAPACKE_dtrtrs(LAPACK_COL_MAJOR, 'U', 'N', 'N', columns, rows, R.data(), columns, inverse.data(), columns), "QR");
  return scales.asDiagonal() * inverse;
}

}  // namespace attensim
