#include <attensim/synthesis/linear_program.hpp>

#include <algorithm>

namespace attensim {

LinearProgram::LinearProgram(Index variables) : model_(static_cast<int>(variables)) {
  add_slabs(Matrix::Identity(variables, variables));
}

void LinearProgram::add(const Vector& row, double limit) {
  // A row that is small beside its limit is not blown up, which would only magnify its rounding.
  const double size = std::max({norm_inf(row), 1e-6 * std::abs(limit), 1e-300});
  constraints_.push_back({row / size, limit / size, size});
  if (std::ssize(constraints_) <= 2 * row.size() + 100) show(constraints_.size() - 1);
}

void LinearProgram::add_slabs(const Matrix& rows) {
  for (Index i = 0; i < rows.rows(); ++i) {
    add(rows.row(i), 1);
    add(-rows.row(i), 1);
  }
}

void LinearProgram::show(std::size_t index) {
  Constraint& constraint = constraints_[index];
  constraint.shown = true;
  shown_.push_back(index);
  shown_limits_.push_back(constraint.limit);
  model_.add_constraint({constraint.row.data(), static_cast<std::size_t>(constraint.row.size())});
}

bool LinearProgram::show_violated(const Vector& point) {
  std::vector<std::pair<double, std::size_t>> slacks;
  for (std::size_t index = 0; index < constraints_.size(); ++index) {
    const Constraint& constraint = constraints_[index];
    if (constraint.shown) continue;
    if (const double slack = constraint.limit - constraint.row.dot(point); slack < -1e-12)
      slacks.emplace_back(slack, index);
  }
  std::ranges::sort(slacks);
  // The worst few are often neighbours, so the choice is spread over all that are violated.
  const std::size_t stride = 1 + slacks.size() / (2 * point.size());
  for (std::size_t i = 0; i < slacks.size(); i += stride) show(slacks[i].second);
  return !slacks.empty();
}

double LinearProgram::bound_from_multipliers(const Vector& objective, double size) {
  const std::span<const double> y = model_.multipliers();
  Vector residual = objective;
  double bound = 0;
  multipliers_.setZero();
  for (std::size_t i = 0; i < shown_.size(); ++i) {
    if (!(y[i] > 0)) continue;
    const Constraint& constraint = constraints_[shown_[i]];
    bound += y[i] * constraint.limit;
    residual -= y[i] * constraint.row;
    multipliers_[static_cast<Index>(shown_[i])] = y[i] * size / constraint.size;
  }
  return size * (bound + residual.cwiseAbs().sum());
}

LinearProgram::Optimum LinearProgram::maximize(const Vector& objective, double most_work) {
  const double size = std::max(norm_inf(objective), 1e-300);
  const Vector unit = objective / size;
  const auto variables = static_cast<double>(objective.size());
  model_.set_objective({unit.data(), static_cast<std::size_t>(unit.size())});
  multipliers_.setZero(std::ssize(constraints_));

  Optimum optimum{objective.cwiseAbs().sum(), {}};
  for (;;) {
    const double iteration_work = variables * static_cast<double>(shown_.size());
    const double iterations = std::clamp((most_work - optimum.work) / iteration_work, 0.0, 100 * (variables + 5));
    const auto outcome = model_.solve(shown_limits_, static_cast<int>(iterations));
    optimum.work += iteration_work * (model_.iterations() + 2) + variables * static_cast<double>(constraints_.size());
    if (outcome != lp::LpSolveModel::Outcome::optimal) return optimum;
    optimum.bound = std::min(optimum.bound, bound_from_multipliers(unit, size));
    const Vector point = Eigen::Map<const Vector>(model_.solution().data(), objective.size());
    if (show_violated(point)) continue;
    optimum.point = point;
    return optimum;
  }
}

}  // namespace attensim
