#include <attensim/synthesis/feedback_gain.hpp>

#include <algorithm>

namespace attensim {
namespace {

/// The system with balanced states and inputs of unit effect.
struct Balanced : LinearSystem {
  explicit Balanced(const LinearSystem& system) : state_scales(balancing_scales(system.A)) {
    A = rescale(system.A, state_scales);
    B = state_scales.cwiseInverse().asDiagonal() * system.B;
    input_scales = B.colwise().norm().unaryExpr([](double size) { return size > 0 ? 1 / size : 1; });
    B = B * input_scales.asDiagonal();
  }

  [[nodiscard]] Matrix original_gain(const Matrix& K) const {
    return input_scales.asDiagonal() * K * state_scales.cwiseInverse().asDiagonal();
  }

  Vector state_scales;
  Vector input_scales;
};

Matrix transposed(const Matrix& M) { return M.transpose(); }

Matrix checked_inverse(const Matrix& M, const char* failure) {
  const std::optional<Matrix> inverse = left_inverse(M);
  if (!inverse) throw NumericalError(failure);
  return *inverse;
}

/// A V + B W = V L, where L is the pole's real block: feedback with K V = W gives the closed loop that mode.
struct Assignment {
  Matrix V;
  Matrix W;
};

Assignment assign_mode(const LinearSystem& system, std::complex<double> pole) {
  const Index n = system.states();
  const Index m = system.inputs();
  const Index parts = pole.imag() == 0 ? 1 : 2;
  const double size = std::max({norm_inf(system.A), std::abs(pole), 1e-300});
  const Matrix identity = Matrix::Identity(n, n);

  Matrix pencil = Matrix::Zero(parts * n, parts * (n + m));
  for (Index part = 0; part < parts; ++part) {
    pencil.block(part * n, part * n, n, n) = (system.A - pole.real() * identity) / size;
    pencil.block(part * n, parts * n + part * m, n, m) = system.B;
    if (parts == 2) pencil.block(part * n, (1 - part) * n, n, n) = (part == 0 ? 1 : -1) * pole.imag() / size * identity;
  }
  const Svd svd(pencil);
  const Matrix null = svd.V.rightCols(pencil.cols() - svd.rank(1e-13));
  const Matrix directions = null * Svd(null.topRows(parts * n)).V;

  // The first direction needs the least input, but for a pair its real and imaginary parts may be parallel.
  Assignment best;
  double best_strength = 1e-12;
  for (Index other = 0; other < directions.cols(); ++other) {
    const Vector mixed = (directions.col(0) + directions.col(other)).normalized();
    const Matrix V = mixed.head(parts * n).reshaped(n, parts);
    if (const double strength = Svd(V).values.minCoeff(); strength > best_strength) {
      best_strength = strength;
      best = {V, size * mixed.tail(parts * m).reshaped(m, parts)};
    }
  }
  if (best.V.size() == 0) throw NumericalError("the poles cannot be placed; an uncontrollable mode must be among them");
  return best;
}

}  // namespace

Eigenvalues uncontrollable_modes(const LinearSystem& system) {
  // The staircase: split off what the inputs reach, and let that drive the rest.
  const Balanced balanced(system);
  Matrix A = balanced.A;
  Matrix B = balanced.B;
  for (double tolerance = 1e-12;; tolerance = 1e-12 * norm_inf(balanced.A)) {
    const Svd svd(B);
    const Index reached = svd.rank(tolerance);
    if (reached == 0) return eigenvalues(A);
    const Index left = A.rows() - reached;
    if (left == 0) return {};
    const Matrix turned = transposed(svd.U) * A * svd.U;
    A = turned.bottomRightCorner(left, left);
    B = turned.bottomLeftCorner(left, reached);
  }
}

double reachable_rate(const LinearSystem& system) {
  double rate = std::numeric_limits<double>::infinity();
  for (const auto mode : uncontrollable_modes(system)) rate = std::min(rate, -mode.real());
  return rate;
}

Matrix lqr_gain(const LinearSystem& system, const Matrix& Q, const Matrix& R, double decay) {
  // Laub's method: the Riccati solution X is the graph of the Hamiltonian's stable subspace.
  const Index n = system.states();
  const Matrix weighted = checked_inverse(R, "R is singular") * transposed(system.B);
  const Matrix shifted = system.A + decay * Matrix::Identity(n, n);
  Matrix hamiltonian(2 * n, 2 * n);
  hamiltonian << shifted, -(system.B * weighted), -Q, -shifted.transpose();
  const Vector scales = balancing_scales(hamiltonian);
  Schur schur(rescale(hamiltonian, scales));
  std::vector<bool> stable;
  for (const auto value : schur.eigenvalues) stable.push_back(value.real() < 0);
  constexpr const char* no_solution = "the Riccati equation has no stabilising solution";
  if (schur.reorder(stable) != n) throw NumericalError(no_solution);

  const Matrix graph =
      Matrix(schur.U.bottomLeftCorner(n, n)) * checked_inverse(schur.U.topLeftCorner(n, n), no_solution);
  Matrix K = -(weighted * Matrix(scales.tail(n).asDiagonal() * graph * scales.head(n).cwiseInverse().asDiagonal()));
  if (spectral_abscissa(system.A + system.B * K) > -0.99 * decay) throw NumericalError(no_solution);
  return K;
}

Matrix place_poles(const LinearSystem& system, const Eigenvalues& poles) {
  // Each mode is assigned and then deflated by an orthogonal transformation, so that later steps leave it alone.
  const Balanced balanced(system);
  Matrix K = Matrix::Zero(system.inputs(), system.states());
  Matrix rest = Matrix::Identity(system.states(), system.states());
  for (const auto pole : poles) {
    if (pole.imag() < 0) continue;
    const Matrix onto = transposed(rest);
    const Assignment mode = assign_mode({onto * Matrix(balanced.A + balanced.B * K) * rest, onto * balanced.B}, pole);
    K += mode.W * checked_inverse(mode.V, "the poles cannot be placed") * onto;
    rest = rest * Matrix(Svd(mode.V).U.rightCols(mode.V.rows() - mode.V.cols()));
  }

  // Repeated poles are too sensitive to compare one by one, but the characteristic polynomial is not.
  const Eigenvalues placed = eigenvalues(balanced.A + balanced.B * K);
  for (const auto pole : poles) {
    const std::complex<double> probe(std::abs(pole), std::abs(pole));
    std::complex<double> ratio = 1;
    for (std::size_t i = 0; i < poles.size(); ++i) ratio *= (probe - placed[i]) / (probe - poles[i]);
    if (!(std::abs(ratio - 1.0) < 1e-4))
      throw NumericalError("the poles cannot be placed accurately; the plant is all but uncontrollable");
  }
  return balanced.original_gain(K);
}

Matrix add_damping(const LinearSystem& system, Matrix K) {
  constexpr double light_damping = 0.5;
  constexpr double good_damping = 0.8;
  constexpr double most_effort = 100;  // the feedback's size, in units of the mode's frequency
  const Balanced balanced(system);
  for (const auto mode : eigenvalues(system.A + system.B * K)) {
    const double frequency = std::abs(mode);
    if (mode.imag() <= 0 || -mode.real() >= light_damping * frequency) continue;
    try {
      // With the pair last in the Schur form, feedback from its coordinates moves no other mode.
      Schur schur(rescale(system.A + system.B * K, balanced.state_scales));
      const auto found =
          std::ranges::min_element(schur.eigenvalues, {}, [&](auto value) { return std::abs(value - mode); });
      if (found->imag() <= 0) continue;
      std::vector<bool> others(system.states(), true);
      others[found - schur.eigenvalues.begin()] = others[found - schur.eigenvalues.begin() + 1] = false;
      schur.reorder(others);
      const Matrix Y = schur.U.rightCols(2).transpose();
      const std::complex<double> target = std::polar(frequency, std::acos(-good_damping));
      const Matrix extra =
          place_poles({schur.T.bottomRightCorner(2, 2), Y * balanced.B}, {target, std::conj(target)}) * Y;
      if (extra.norm() <= most_effort * frequency) K += balanced.original_gain(extra);
    } catch (const NumericalError&) {
      continue;  // this pair is out of reach
    }
  }
  return K;
}

}  // namespace attensim
