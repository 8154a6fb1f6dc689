#include <attensim/control/linear_algebra.hpp>
#include <attensim/synthesis/lyapunov_function.hpp>

#include <algorithm>
#include <numbers>

namespace attensim {
namespace {

/// How much of a mode's surplus over the rate may go to the polygon and the coupling. The rest pays for sampling.
constexpr double surplus_share = 0.75;
constexpr double most_polygon_rows = 2000;

/// z = Y x follows dz/dt = T z, with T in Schur form.
struct Modes {
  Matrix T;
  Matrix Y;
};

bool starts_pair(const Matrix& T, Index row) { return row + 1 < T.rows() && T(row + 1, row) != 0; }

/// Brings the mode nearest to the leading `size` ones next to them. Returns the new size of the group.
Index grow_cluster(Modes& modes, Index size) {
  const Index others = modes.T.rows() - size;
  const Eigenvalues members = Schur(modes.T.topLeftCorner(size, size)).eigenvalues;
  Schur rest(modes.T.bottomRightCorner(others, others));
  const auto distance = [&](std::complex<double> value) {
    double least = std::numeric_limits<double>::infinity();
    for (const auto member : members) least = std::min(least, std::abs(value - member));
    return least;
  };
  std::vector<bool> chosen(others);
  chosen[std::ranges::min_element(rest.eigenvalues, {}, distance) - rest.eigenvalues.begin()] = true;
  const Index added = rest.reorder(chosen);
  modes.T.topRightCorner(size, others) = Matrix(modes.T.topRightCorner(size, others)) * rest.U;
  modes.T.bottomRightCorner(others, others) = rest.T;
  modes.Y.bottomRows(others) = Matrix(rest.U.transpose()) * Matrix(modes.Y.bottomRows(others));
  return size + added;
}

/// The block diagonalisation of Bavely and Stewart (1979).
std::vector<Modes> uncoupled_clusters(const Matrix& M, double separation_limit) {
  const Vector scales = balancing_scales(M);
  const Schur schur(rescale(M, scales));
  Modes rest{schur.T, schur.U.transpose() * scales.cwiseInverse().asDiagonal()};
  std::vector<Modes> clusters;
  for (Index size = starts_pair(rest.T, 0) ? 2 : 1; size < rest.T.rows();) {
    const Index others = rest.T.rows() - size;
    Modes tail{rest.T.bottomRightCorner(others, others), rest.Y.bottomRows(others)};
    const auto X = solve_sylvester(rest.T.topLeftCorner(size, size), tail.T, rest.T.topRightCorner(size, others));
    if (!X || X->cwiseAbs().maxCoeff() > separation_limit) {
      size = grow_cluster(rest, size);
      continue;
    }
    clusters.push_back({rest.T.topLeftCorner(size, size), rest.Y.topRows(size) + *X * tail.Y});
    rest = std::move(tail);
    size = starts_pair(rest.T, 0) ? 2 : 1;
  }
  clusters.push_back(std::move(rest));
  return clusters;
}

struct BlockFaces {
  Matrix faces;
  Vector extent;  ///< of each coordinate inside them
};

/// How fast V must fall, and what that leaves to spare on a mode.
struct Decay {
  bool sampled;
  double limit;  ///< the rate, or for a sampled loop the factor of one step

  [[nodiscard]] double surplus(std::complex<double> mode) const {
    return sampled ? limit - std::abs(mode) : -mode.real() - limit;
  }
  /// The k rows at which a regular polygon costs a pair at most `budget`. Turning costs w tan(pi / 2k), but a step
  /// never more than the polygon's corners stand out: a factor of 1 / cos(pi / 2k).
  [[nodiscard]] double polygon_rows(std::complex<double> mode, double budget) const {
    const double half_angle = std::atan(budget / mode.imag());
    const double for_a_step = sampled ? std::acos(std::abs(mode) / (std::abs(mode) + budget)) : 0;
    return std::ceil(std::numbers::pi / (2 * std::max(half_angle, for_a_step)));
  }
};

std::complex<double> mode_of(const Matrix& block) {
  return {block(0, 0), block.rows() == 2 ? std::sqrt(std::abs(block(0, 1)) * std::abs(block(1, 0))) : 0};
}

/// Faces for a pair [a b; c a] whose rotation costs at most `budget` of its decay.
BlockFaces polygon_faces(const Matrix& block, const Matrix& Y, Decay decay, double budget, double most_rows) {
  const double b = std::abs(block(0, 1));
  const double c = std::abs(block(1, 0));
  if (mode_of(block).imag() <= budget) {
    // A rectangle will do, and there is room to choose its sides for conditioning.
    const double ratio = std::max(b / budget, std::min(norm_inf(Y.row(0)) / norm_inf(Y.row(1)), budget / c));
    return {Matrix{{1, 0}, {0, ratio}}, Vector{{1, 1 / ratio}}};
  }
  const double ratio = std::sqrt(b / c);
  const double rows = std::max(2.0, std::min(decay.polygon_rows(mode_of(block), budget), most_rows));
  Matrix faces(static_cast<Index>(rows), 2);
  for (Index k = 0; k < faces.rows(); ++k) {
    const double angle = std::numbers::pi * static_cast<double>(k) / rows;
    faces.row(k) << std::cos(angle), ratio * std::sin(angle);
  }
  return {faces, Vector{{1, 1 / ratio}} / std::cos(std::numbers::pi / (2 * rows))};
}

/// Works up from the last block, as each is driven only by those below it.
void add_cluster_rows(const Modes& cluster, Decay decay, double most_rows, Matrix& P) {
  const Index n = cluster.T.rows();
  Vector extent = Vector::Zero(n);
  for (Index end = n; end > 0;) {
    const Index size = end >= 2 && starts_pair(cluster.T, end - 2) ? 2 : 1;
    const Index first = end - size;
    const Matrix diagonal = cluster.T.block(first, first, size, size);
    const double surplus = decay.surplus(mode_of(diagonal));
    if (surplus <= 0) throw NumericalError("a mode of the closed loop is slower than the rate");
    const double budget = surplus_share * surplus / (size == 2 && end < n ? 2 : 1);

    const Matrix Y = cluster.Y.middleRows(first, size);
    const BlockFaces block = size == 1 ? BlockFaces{Matrix::Ones(1, 1), Vector::Ones(1)}
                                       : polygon_faces(diagonal, Y, decay, budget, most_rows);
    const Matrix rows = block.faces * Y;
    const Matrix driven = block.faces * Matrix(cluster.T.middleRows(first, size));
    const double coupling = norm_inf(driven * extent.asDiagonal());
    const double scale = std::min(1 / norm_inf(rows), budget / coupling);  // equal row sums are best where allowed

    P.conservativeResize(P.rows() + rows.rows(), Eigen::NoChange);
    P.bottomRows(rows.rows()) = scale * rows;
    extent.segment(first, size) = block.extent / scale;
    end = first;
  }
}

Matrix lyapunov_matrix(const Matrix& M, Decay decay, double separation_limit) {
  const auto is_sharp = [&](std::complex<double> value) { return value.imag() > 100 * decay.surplus(value); };
  const auto sharp_pairs = std::max<std::ptrdiff_t>(1, std::ranges::count_if(eigenvalues(M), is_sharp));
  Matrix P(0, M.cols());
  for (const Modes& cluster : uncoupled_clusters(M, separation_limit)) {
    add_cluster_rows(cluster, decay, std::floor(most_polygon_rows / static_cast<double>(sharp_pairs)), P);
  }
  return P;
}

}  // namespace

std::optional<Matrix> eigenvector_lyapunov_matrix(const Matrix& M) {
  const std::vector<Modes> clusters = uncoupled_clusters(M, 1e8);
  if (std::ssize(clusters) < M.rows()) return std::nullopt;
  Matrix P(M.rows(), M.cols());
  for (Index i = 0; i < P.rows(); ++i) P.row(i) = clusters[i].Y;
  const std::optional<Matrix> vectors = left_inverse(P);
  if (!vectors) return std::nullopt;
  return vectors->colwise().norm().asDiagonal() * P;
}

Matrix modal_lyapunov_matrix(const Matrix& M, double rate, double separation_limit) {
  return lyapunov_matrix(M, {false, rate}, separation_limit);
}

Matrix sampled_lyapunov_matrix(const Matrix& M, double factor, double separation_limit) {
  return lyapunov_matrix(M, {true, factor}, separation_limit);
}

}  // namespace attensim
