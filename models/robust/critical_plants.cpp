#include <attensim/control/linear_algebra.hpp>
#include <attensim/robust/critical_plants.hpp>

#include <algorithm>

namespace attensim {
namespace {

struct Corner {
  Vector signs;
  double growth = 0;
};

/// Moves from corner to corner along the gradient of the size of the step's power, to first order in the errors.
Corner ascend(const UncertainMatrix& step, Vector signs, int squarings) {
  Corner best{signs};
  for (int moves = 0; moves < 4; ++moves) {
    std::vector<Matrix> squares{step.centre};
    for (Index p = 0; p < signs.size(); ++p) squares.front() += signs[p] * step.slope(p);
    for (int k = 0; k < squarings; ++k) squares.emplace_back(squares.back() * squares.back());
    Matrix gradient = squares.back();
    if (!(gradient.norm() > best.growth)) break;
    best = {signs, gradient.norm()};
    for (int k = squarings; k-- > 0;) {
      const Matrix transposed = squares[k].transpose();
      gradient = Matrix(gradient * transposed + transposed * gradient).stableNormalized();
    }
    for (Index p = 0; p < signs.size(); ++p) signs[p] = step.slope(p).cwiseProduct(gradient).sum() < 0 ? -1 : 1;
  }
  return best;
}

/// The corners in the directions along which the errors change the first two steps most, and the worst near them.
std::vector<Vector> critical_signs(const UncertainMatrix& step, Index states, int squarings) {
  constexpr Index directions = 4;
  constexpr std::size_t worst_kept = 2;
  const UncertainMatrix effect = UncertainMatrix::stacked({step.top(states), (step * step).top(states)});
  Matrix effects(step.parameters(), effect.rows() * states);
  for (Index p = 0; p < effects.rows(); ++p) effects.row(p) = Matrix(effect.slope(p).leftCols(states)).reshaped();
  if (!(effects.norm() < 1e100)) return {};
  const Matrix principal = Svd(effects * Matrix(effects.transpose())).U.cwiseSign();

  std::vector<Corner> corners;
  for (Index k = 0; k < std::min(directions, principal.cols()); ++k) {
    for (const double side : {1.0, -1.0}) corners.push_back(ascend(step, side * principal.col(k), squarings));
  }
  std::ranges::stable_sort(corners, std::greater<>{}, &Corner::growth);
  std::vector<Vector> signs{principal.col(0), -principal.col(0)};
  for (const Corner& corner : corners) {
    if (signs.size() < 2 + worst_kept && std::ranges::count(signs, corner.signs) == 0) signs.push_back(corner.signs);
  }
  return signs;
}

}  // namespace

std::vector<LinearSystem> critical_plants(const Specification& specification, const UncertainHold& hold,
                                          const Matrix& W, double inflation) {
  const Index n = specification.states();
  const PlantSet set = specification.plants();
  const Vector ones = Vector::Ones((set.radius.array() > 0).count());
  const int squarings = std::clamp(std::ilogb(4 / (specification.rate * hold.seconds())) + 1, 3, 8);
  std::vector<LinearSystem> plants;
  for (const Vector& signs : hold.parameters() > 0 ? critical_signs(hold.step(hold.switch_to_gain(W)), n, squarings)
                                                   : std::vector<Vector>{ones, -ones}) {
    Matrix plant = set.centre;
    for (Index entry = 0, parameter = 0; entry < plant.size(); ++entry) {
      if (set.radius(entry) > 0) plant(entry) += inflation * signs[parameter++] * set.radius(entry);
    }
    plants.push_back({plant.leftCols(n), plant.rightCols(specification.inputs())});
  }
  return plants;
}

}  // namespace attensim
