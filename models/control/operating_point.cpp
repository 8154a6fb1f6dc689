#include <attensim/control/linear_algebra.hpp>
#include <attensim/control/operating_point.hpp>
#include <attensim/core/random.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

Vector stacked(const Vector& top, const Vector& bottom) {
  Vector both(top.size() + bottom.size());
  both << top, bottom;
  return both;
}

/// The rates and then the outputs, of the state and then the input.
Vector evaluate(const Probe& probe, const Vector& z, Index states) {
  const Motion motion = probe(z.head(states), z.tail(z.size() - states));
  return stacked(motion.rates, motion.outputs);
}

double size_of(double value) { return std::max(std::abs(value), 1.0); }

/// A column of the Jacobian. Clears `is_smooth` if some entry has no limit.
Vector slopes_along(const Probe& probe, const Vector& z, Index states, Index entry, const Vector& centre,
                    bool& is_smooth) {
  constexpr int steps = 7;
  const auto at = [&](double offset) { return evaluate(probe, z + offset * Vector::Unit(z.size(), entry), states); };
  // A power of two, so that it adds to the entry exactly.
  const double first = std::ldexp(1.0, std::ilogb(size_of(z[entry])) - 7);
  Matrix central(centre.size(), steps);
  Matrix bend(centre.size(), steps);
  for (int k = 0; k < steps; ++k) {
    const double h = std::ldexp(first, -3 * k);
    const Vector above = at(h);
    const Vector below = at(-h);
    central.col(k) = (above - below) / (2 * h);
    bend.col(k) = (above + below - 2 * centre) / (2 * h);
  }

  Vector slopes(centre.size());
  for (Index row = 0; row < slopes.size(); ++row) {
    double least_change = HUGE_VAL;
    int best = 1;
    for (int k = 1; k < steps; ++k) {
      // The finest steps may agree only because rounding has swallowed them.
      const double change =
          std::abs(central(row, k) - central(row, k - 1)) + 1e-15 * std::abs(centre[row]) / std::ldexp(first, -3 * k);
      if (change < least_change) std::tie(least_change, best) = std::pair(change, k);
    }
    slopes[row] = central(row, best) + (central(row, best) - central(row, best - 1)) / 63;
    const double noise = 1e-6 * (std::abs(slopes[row]) + 1e-3 * size_of(centre[row]));
    const bool has_corner =
        std::abs(bend(row, 3)) > 100 * noise && std::abs(bend(row, 3)) > 0.5 * std::abs(bend(row, 2));
    is_smooth = is_smooth && !has_corner && least_change <= 100 * noise;
    // A slope that shrinks with the step, as that of x |x| does, is zero.
    if (std::abs(slopes[row]) < 2 * std::abs(central(row, best) - central(row, best - 1))) slopes[row] = 0;
    if (least_change <= 100 * noise) continue;
    const double above = (at(2 * first)[row] - at(first)[row]) / first;
    const double below = (at(-first)[row] - at(-2 * first)[row]) / first;
    slopes[row] = std::isnan(above) ? below : std::isnan(below) ? above : (above + below) / 2;
  }
  return slopes;
}

/// Clears what is rounding beside the rest of its row, and cuts the digits that depend on the steps.
Matrix tidied(Matrix J, const Vector& z) {
  const Vector sizes = z.unaryExpr(&size_of);
  for (Index row = 0; row < J.rows(); ++row) {
    const double largest = J.row(row).cwiseAbs().dot(sizes);
    for (Index column = 0; column < J.cols(); ++column) {
      double& entry = J(row, column);
      entry = std::abs(entry) * sizes[column] < 1e-11 * largest
                  ? 0
                  : std::strtod(fmt::format("{:.10g}", entry).c_str(), nullptr);
    }
  }
  return J;
}

Matrix jacobian(const Probe& probe, const Vector& z, Index states, bool& is_smooth) {
  const Vector centre = evaluate(probe, z, states);
  Matrix J(centre.size(), z.size());
  for (Index entry = 0; entry < z.size(); ++entry)
    J.col(entry) = slopes_along(probe, z, states, entry, centre, is_smooth);
  return tidied(std::move(J), z);
}

}  // namespace

Linearisation linearise(const Probe& probe, const Vector& x, const Vector& u) {
  const Index n = x.size();
  bool is_smooth = true;
  const Matrix J = jacobian(probe, stacked(x, u), n, is_smooth);
  const Index p = J.rows() - n;
  return {{J.topLeftCorner(n, n), J.topRightCorner(n, u.size())},
          J.bottomLeftCorner(p, n),
          J.bottomRightCorner(p, u.size()),
          is_smooth};
}

std::vector<Index> states_that_show(const Probe& probe, const Vector& x, const Vector& u) {
  const Index n = x.size();
  RandomStream random(1, "structure");
  const auto nearby = [&](double value) { return value + 0.1 * size_of(value) * (0.5 + random.uniform()); };
  // At a special point, such as zero, a dependence may have no slope.
  const Vector z = stacked(x, u).unaryExpr(nearby);
  const Vector centre = evaluate(probe, z, n);
  Matrix changes(centre.size(), n);
  for (Index state = 0; state < n; ++state) {
    Vector moved = z;
    moved[state] = nearby(moved[state]);
    changes.col(state) = evaluate(probe, moved, n) - centre;
  }

  std::vector<Index> rows;
  for (Index row = n; row < centre.size(); ++row) rows.push_back(row);
  std::vector<bool> shows(n);
  for (std::size_t next = 0; next < rows.size(); ++next) {
    for (Index state = 0; state < n; ++state) {
      if (shows[state] || std::abs(changes(rows[next], state)) <= 1e-13 * std::abs(centre[rows[next]])) continue;
      shows[state] = true;
      rows.push_back(state);
    }
  }
  std::erase_if(rows, [&](Index row) { return row >= n; });
  std::ranges::sort(rows);
  return rows;
}

Rest find_rest(const Probe& probe, const RestSearch& search, const Vector& x, const Vector& u) {
  constexpr int most_steps = 40;
  const Index n = x.size();
  Vector z = stacked(x, u);
  std::vector<Index> rows = search.states;
  std::vector<Index> columns = search.moves_x ? search.states : std::vector<Index>{};
  for (Index j = 0; j < u.size() && search.moves_u; ++j) columns.push_back(n + j);
  Vector wanted = Vector::Zero(n + search.outputs.size());
  for (Index i = 0; i < search.outputs.size(); ++i) {
    if (!std::isnan(wanted[n + i] = search.outputs[i])) rows.push_back(n + i);
  }
  const auto miss_at = [&](const Vector& point) { return Vector(evaluate(probe, point, n)(rows) - wanted(rows)); };

  double miss = HUGE_VAL;
  for (int step = 0; step < most_steps; ++step) {
    bool is_smooth = true;
    const Vector sizes = z.unaryExpr(&size_of);
    const Matrix J = Matrix(jacobian(probe, z, n, is_smooth)(rows, Eigen::all)) * sizes.asDiagonal();
    const Vector weights = J.cwiseAbs().rowwise().sum().unaryExpr([](double sum) { return sum > 0 ? 1 / sum : 1; });
    const Vector residual = miss_at(z).cwiseProduct(weights);
    if (!J.allFinite() || !residual.allFinite()) return {z.head(n), z.tail(u.size()), false};
    miss = residual.norm();
    if (miss <= (step == 0 ? 1e-10 : 1e-15) || columns.empty()) break;

    const Svd svd(weights.asDiagonal() * Matrix(J(Eigen::all, columns)));
    const Index rank = svd.rank(1e-9);
    const Vector along =
        Vector(svd.U.leftCols(rank).transpose().lazyProduct(residual)).cwiseQuotient(svd.values.head(rank));
    Vector move = Vector::Zero(z.size());
    move(columns) = -svd.V.leftCols(rank).lazyProduct(along);
    move.array() *= sizes.array();
    int halvings = 0;
    for (; halvings < 30 && !(miss_at(z + move).cwiseProduct(weights).norm() < miss); ++halvings) move /= 2;
    if (halvings == 30) break;
    z = (z + move).unaryExpr([](double value) { return std::abs(value) < 1e-14 ? 0 : value; });
  }
  return {z.head(n), z.tail(u.size()), miss <= 1e-10};
}

}  // namespace attensim
