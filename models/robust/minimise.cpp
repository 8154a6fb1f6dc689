#include <attensim/robust/minimise.hpp>

namespace attensim {

Vector minimise(const Objective& objective, Vector start, int evaluations) {
  constexpr int most_trials = 25;
  Vector point = std::move(start);
  Vector gradient;
  double value = objective(point, gradient);
  if (!std::isfinite(value) || !(gradient.norm() > 0)) return point;
  Matrix inverse_hessian = Matrix::Identity(point.size(), point.size()) / gradient.norm();

  for (int stalls = 0; evaluations > 0 && stalls < 5;) {
    const Vector direction = -(inverse_hessian * gradient);
    const double slope = gradient.dot(direction);
    if (!(slope < 0)) break;
    double too_short = 0;
    double too_long = 0;
    double length = 1;
    Vector next_gradient;
    double next = value;
    bool found = false;
    for (int trial = 0; trial < most_trials && !found; ++trial, --evaluations) {
      if (trial > 0) length = too_long == 0 ? 3 * length : too_short == 0 ? length / 4 : (too_short + too_long) / 2;
      next = objective(point + length * direction, next_gradient);
      const bool falls = next <= value + 1e-4 * length * slope;
      found = falls && next_gradient.dot(direction) >= 0.9 * slope;
      (falls ? too_short : too_long) = length;
    }
    if (!found) return point + too_short * direction;

    const Vector step = length * direction;
    const Vector change = next_gradient - gradient;
    const Vector mapped = inverse_hessian * change;
    const double curvature = step.dot(change);
    inverse_hessian +=
        ((1 + change.dot(mapped) / curvature) * step - mapped).lazyProduct(step.transpose()) / curvature -
        step.lazyProduct(mapped.transpose()) / curvature;
    stalls = value - next < 1e-4 ? stalls + 1 : 0;
    point += step;
    value = next;
    gradient = next_gradient;
  }
  return point;
}

}  // namespace attensim
