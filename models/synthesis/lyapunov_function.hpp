#pragma once

#include <attensim/control/linear_system.hpp>

#include <optional>

// Matrices P for which |P x|inf decays along dx/dt = M x.
namespace attensim {

/// The paper's: the inverse of the matrix of unit eigenvectors. Empty unless the eigenvalues are real and distinct.
std::optional<Matrix> eigenvector_lyapunov_matrix(const Matrix& M);

/// For any M whose modes all decay faster than `rate`. A real mode gives a row and a complex pair a regular polygon.
/// Modes that only a transformation larger than `separation_limit` would uncouple stay in triangular form, and are
/// scaled until their coupling is small.
Matrix modal_lyapunov_matrix(const Matrix& M, double rate, double separation_limit);

/// The same for x(k + 1) = M x(k), with |P M x| <= factor |P x|, for any M whose eigenvalues are smaller than that.
Matrix sampled_lyapunov_matrix(const Matrix& M, double factor, double separation_limit);

}  // namespace attensim
