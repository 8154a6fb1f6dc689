#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/control/plant_forms.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

/// Denman and Beavers' iteration.
std::optional<Matrix> square_root(Matrix root) {
  const Matrix identity = Matrix::Identity(root.rows(), root.rows());
  Matrix inverse = identity;
  for (int k = 0, settled = 0; k < 100; ++k) {
    const std::optional<Matrix> of_root = solve_linear(root, identity);
    const std::optional<Matrix> of_inverse = solve_linear(inverse, identity);
    if (!of_root || !of_inverse) break;
    settled += norm_inf(*of_inverse - root) <= 1e-7 * norm_inf(root) ? 1 : 0;
    root = (root + *of_inverse) / 2;
    inverse = (inverse + *of_root) / 2;
    if (settled == 2) return root;
  }
  return std::nullopt;
}

/// The principal one, by taking roots until a series converges quickly.
std::optional<Matrix> logarithm(Matrix M) {
  const Matrix identity = Matrix::Identity(M.rows(), M.rows());
  int roots = 0;
  for (; norm_inf(M - identity) > 0.25; ++roots) {
    std::optional<Matrix> root = square_root(M);
    if (!root || roots > 60) return std::nullopt;
    M = std::move(*root);
  }
  const Matrix X = M - identity;
  Matrix sum = Matrix::Zero(M.rows(), M.rows());
  for (int term = 28; term > 0; --term) sum = X * Matrix(identity / term - sum);
  return std::ldexp(1.0, roots) * sum;
}

void require_logarithm(const Matrix& balanced) {
  const Vector values = Svd(balanced).values;
  if (!(values.minCoeff() > 1e-13 * values.maxCoeff())) {
    throw std::invalid_argument(
        "this discrete model has no continuous equivalent, as it has a pole at 0, such as a delay of whole samples. "
        "Take "
        "that out of the model, and give the delay as the platform's 'actuator_time'");
  }
  for (const std::complex<double> pole : eigenvalues(balanced)) {
    if (pole.real() >= 0 || std::abs(pole.imag()) > 1e-6 * std::abs(pole)) continue;
    throw std::invalid_argument(fmt::format(
        "this discrete model has no continuous equivalent, as its pole at {:.6g} changes sign with each sample. "
        "If the model is continuous, leave 'dt' out; otherwise sample it faster",
        pole.real()));
  }
}

/// Rounding leaves traces where the model has zeros, and each would count as an uncertain entry.
Matrix without_traces(const Matrix& M, double size) { return (M.array().abs() < 1e-13 * size).select(0, M); }

Vector without_leading_zeros(const Vector& coefficients) {
  const auto first = std::ranges::find_if(coefficients, [](double value) { return value != 0; });
  return coefficients.tail(coefficients.end() - first);
}

}  // namespace

LinearSystem without_mass_matrix(const Matrix& E, const LinearSystem& system) {
  const std::optional<Matrix> A = left_inverse(E) ? solve_linear(E, system.A) : std::nullopt;
  const std::optional<Matrix> B = solve_linear(E, system.B);
  if (A && B) return {*A, *B};
  throw std::invalid_argument(
      "E is singular, so some of the equations are algebraic. Solve those for as many states, and leave both out");
}

LinearSystem continuous_equivalent(const LinearSystem& discrete, double seconds) {
  const Index n = discrete.states();
  const Index m = discrete.inputs();
  const Vector scales = balancing_scales(discrete.A - Matrix::Identity(n, n));
  const Matrix F = rescale(discrete.A, scales);
  require_logarithm(F);
  const Matrix G = scales.cwiseInverse().asDiagonal() * discrete.B;
  const Vector sizes = G.cwiseAbs().colwise().sum().unaryExpr(
      [](double size) { return size > 0 ? std::ldexp(16.0, std::ilogb(size)) : 1.0; });

  // log([F G; 0 I]) = [A B; 0 0] h
  Matrix joint = Matrix::Identity(n + m, n + m);
  joint.topRows(n) << F, G * sizes.cwiseInverse().asDiagonal();
  const std::optional<Matrix> generator = logarithm(joint);
  if (!generator || !(norm_inf(exponential(*generator) - joint) <= 1e-7 * norm_inf(joint))) {
    throw std::invalid_argument(
        "no continuous equivalent of this discrete model could be computed: a pole is too near 0 or the negative real "
        "axis");
  }
  const Matrix rates = without_traces(generator->topRows(n), norm_inf(*generator)) / seconds;
  return {rescale(rates.leftCols(n), scales.cwiseInverse()),
          scales.asDiagonal() * rates.rightCols(m) * sizes.asDiagonal()};
}

LinearSystem realise(const Vector& numerator, const Vector& denominator) {
  const Vector top = without_leading_zeros(numerator);
  const Vector bottom = without_leading_zeros(denominator);
  const Index n = bottom.size() - 1;
  if (top.size() == 0 || bottom.size() == 0) throw std::invalid_argument("neither num nor den may be all zeros");
  if (top.size() > n) {
    throw std::invalid_argument(
        "num must be of lower degree than den, as no output can follow its input at once; add the lag of the sensor or "
        "the "
        "actuator");
  }
  LinearSystem system{Matrix::Zero(n, n), Matrix::Zero(n, 1)};
  system.A.topRightCorner(n - 1, n - 1).setIdentity();
  system.A.col(0) -= bottom.tail(n) / bottom[0];
  system.B.bottomRows(top.size()) = top / bottom[0];
  return system;
}

LinearSystem in_canonical_form(const LinearSystem& system, double rate) {
  const Index n = system.states();
  std::vector<std::complex<double>> product(n + 1);
  product[0] = 1;
  for (const std::complex<double> pole : eigenvalues(system.A)) {
    for (Index k = n; k > 0; --k) product[k] -= pole * product[k - 1];
  }

  Vector numerator(n);
  Vector denominator = Vector::Ones(n + 1);
  Vector state = Vector::Unit(n, 0);  // the next canonical one, in the given states
  for (Index k = 1; k <= n; ++k) {
    const double coefficient = product[k].real();
    denominator[k] = std::abs(coefficient) < 1e-14 * std::pow(rate, k) ? 0 : coefficient;
    numerator[k - 1] = state.dot(system.B.col(0));
    state = Vector(system.A.transpose().lazyProduct(state)) + coefficient * Vector::Unit(n, 0);
  }
  return realise(numerator, denominator);
}

bool looks_discrete(const Matrix& A) {
  // One unstable state is a usual example.
  if (A.rows() == 1) return A(0) > 0.8 && A(0) < 1;
  if (!(A.trace() > 0)) return false;
  const Eigenvalues modes = largest_first(eigenvalues(A));
  const double radius = std::abs(modes.front());
  return radius > 0.6 && radius < 1.5 &&
         std::ranges::all_of(modes, [](std::complex<double> mode) { return mode.real() > 0; });
}

}  // namespace attensim
