#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/robust/flow.hpp>

#include <algorithm>

namespace attensim {

namespace {

/// A cell so short that the later terms of its series are below rounding.
struct FirstCell {
  int halvings;  ///< of the span
  double seconds;
  UncertainMatrix integral;  ///< of exp(M s) over it
  UncertainMatrix map;
};

FirstCell first_cell(const UncertainMatrix& generator, double seconds) {
  constexpr double longest = 1.0 / 64;
  constexpr int terms = 7;
  const Matrix size = generator.magnitude();
  const double speed = norm_inf(rescale(size, balancing_scales(size)));
  const int halvings = std::ilogb(std::clamp(speed * seconds / longest, 4.0, 1e300)) + 1;
  const double first = std::ldexp(seconds, -halvings);

  const UncertainMatrix identity(Matrix::Identity(size.rows(), size.rows()), generator.parameters());
  UncertainMatrix integral = identity;
  for (int term = terms; term > 1; --term) ((integral = generator * integral) *= first / term) += identity;
  integral *= first;
  UncertainMatrix map = generator * integral;
  map += identity;
  return {halvings, first, std::move(integral), std::move(map)};
}

}  // namespace

UncertainMatrix Flow::over(const UncertainMatrix& generator, double seconds) {
  FirstCell cell = first_cell(generator, seconds);
  for (int doublings = 0; doublings < cell.halvings; ++doublings) cell.map = cell.map * cell.map;
  return cell.map;
}

Flow::Flow(UncertainMatrix generator, double seconds, Effort& effort)
    : generator_(std::move(generator)), effort_(effort) {
  auto [halvings, first, integral, map] = first_cell(generator_, seconds);
  const Matrix size = generator_.magnitude();
  cells_.push_back({map, first * first / 8 * (size * exponential(size * first))});

  // A doubled cell bends as much as its halves do, and as far as its middle is from its chord.
  for (int doublings = 0; doublings < halvings; ++doublings) {
    const Cell& half = cells_.back();
    const UncertainMatrix later = half.map * integral;
    UncertainMatrix middle = integral;
    (middle *= -1) += later;
    integral += later;
    cells_.push_back(
        {half.map * half.map, half.bend.cwiseMax(Matrix(half.bend * half.map.magnitude())) + middle.magnitude() / 2});
  }
  std::ranges::reverse(cells_);
  effort_.spend((10 + 3 * halvings) * generator_.work_of_product());
}

Vector Flow::influence() const {
  const Vector scales = balancing_scales(generator_.centre);
  Vector largest = Vector::Zero(generator_.parameters());
  for (const Cell& cell : cells_) largest = largest.cwiseMax(cell.map.influence(scales));
  return largest;
}

/// Halves the span where it bends too much. Each grid point is reached in as few products as it has binary digits,
/// which keeps the rest small.
class Flow::Walk {
 public:
  Walk(const Flow& flow, Index watched, const Vector& sizes, double tolerance, Index most_cells)
      : flow_(flow), watched_(watched), sizes_(sizes), tolerance_(tolerance), most_cells_(most_cells) {}

  /// Returns false once there are too many cells.
  bool visit(std::size_t level, const UncertainMatrix& start, const Matrix& speeds) {
    const Matrix bend = Matrix(flow_.cells_[level].bend.topRows(watched_)) * speeds;
    if (level + 1 == flow_.cells_.size() || !(norm_inf(bend * sizes_) > tolerance_)) {
      add_point(start, bend);
      covered_ += std::ldexp(1.0, -static_cast<int>(level));
      return std::ssize(points_) <= most_cells_;
    }
    if (!visit(level + 1, start, speeds)) return false;
    flow_.effort_.spend(3 * start.work_of_product());
    const UncertainMatrix middle = flow_.cells_[level + 1].map * start;
    return visit(level + 1, middle, (flow_.generator_ * middle).magnitude());
  }

  /// `bend` is that of the cell which starts there.
  void add_point(const UncertainMatrix& point, const Matrix& bend) {
    points_.push_back(point.top(watched_));
    points_.back().rest += last_bend_.size() > 0 ? Matrix(bend.cwiseMax(last_bend_)) : bend;
    last_bend_ = bend;
  }

  /// As a share of the span.
  [[nodiscard]] double covered() const { return covered_; }
  [[nodiscard]] UncertainMatrix rows() const { return UncertainMatrix::stacked(points_); }

 private:
  const Flow& flow_;
  Index watched_;
  const Vector& sizes_;
  double tolerance_;
  Index most_cells_;
  std::vector<UncertainMatrix> points_;
  Matrix last_bend_;
  double covered_ = 0;
};

UncertainMatrix Flow::cover(const UncertainMatrix& start, Index watched, const Vector& sizes, double tolerance,
                            Index most_cells) const {
  const Matrix speeds = (generator_ * start).magnitude();
  tolerance = std::max(tolerance, 1e-12);
  for (double most_growth = 4;; most_growth *= 2) {
    Walk walk(*this, watched, sizes, tolerance, most_cells);
    if (walk.visit(0, start, speeds)) {
      walk.add_point(whole() * start, Matrix::Zero(watched, start.cols()));
      return walk.rows();
    }
    tolerance *= std::clamp(1 / walk.covered(), 3.0, most_growth);
  }
}

}  // namespace attensim
