#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/system/peak_finder.hpp>

#include <algorithm>

namespace attensim {
namespace {

constexpr double peak_tolerance = 1e-4;
/// In cells. The search may cost about as much as the plant's steps, and a moment more.
constexpr std::int64_t opening_work = 2'000'000;
constexpr std::int64_t work_a_step = 8;

}  // namespace

PeakFinder::PeakFinder(const PlantConfig& plant) : system_(plant.system), work_left_(opening_work) {
  if (plant.physics) return;  // nothing is known of its motion between the points
  const Matrix& A = system_.A;
  const Index n = A.rows();
  const double speed = norm_inf(rescale(A, balancing_scales(A)));
  const int halvings = std::ilogb(std::max(speed * to_seconds(plant.step), 1e-2) * 512);

  // Taylor's bound serves for the shortest cell, and each doubling adds the distance of its middle from its chord.
  Cell cell{std::ldexp(to_seconds(plant.step), -halvings), {}, {}, {}};
  cell.advance = discretise({A, Matrix::Identity(n, n)}, cell.seconds).G;
  cell.change = A * cell.advance;
  cell.remainder = cell.seconds * cell.seconds / 8 * (Matrix(A.cwiseAbs()) * exponential(A.cwiseAbs() * cell.seconds));
  cells_.push_back(cell);
  for (int doublings = 0; doublings < halvings; ++doublings) {
    const Matrix growth = (cell.change + Matrix::Identity(n, n)).cwiseAbs();
    const Matrix bend = cell.advance * cell.change;
    cell = {2 * cell.seconds, 2 * cell.advance + bend, 2 * cell.change + Matrix(cell.change * cell.change),
            cell.remainder.cwiseMax(Matrix(cell.remainder * growth)) + bend.cwiseAbs() / 2};
    cells_.push_back(cell);
  }
  std::ranges::reverse(cells_);
  const Matrix reach = cell.advance.cwiseAbs() + cell.remainder;
  state_reach_ = norm_inf(reach * Matrix(A.cwiseAbs()));
  input_reach_ = norm_inf(reach * Matrix(system_.B.cwiseAbs()));
}

void PeakFinder::add(const PlantPoint& point) {
  const double size = point.x.lpNorm<Eigen::Infinity>();
  traced_peak_ = std::max(traced_peak_, size);
  note(size, point.time);
  if (cells_.empty()) return;
  work_left_ += work_a_step;
  if (reach_ > peak_) search(0, x_, system_.A * x_ + system_.B * u_, 0, to_seconds(point.time - time_));

  time_ = point.time;
  reach_ = size + state_reach_ * size + input_reach_ * point.drive.lpNorm<Eigen::Infinity>();
  if (reach_ <= peak_) return;
  x_ = point.x;
  u_ = point.drive;
}

/// Halves the cells in which the peak so far could be beaten. Only the part before `span` counts.
void PeakFinder::search(std::size_t level, const Vector& x, const Vector& v, double offset, double span) {
  if (offset >= span) return;
  if (work_left_ == 0) {
    gave_up_at_ = std::min(gave_up_at_, time_);
    return;
  }
  --work_left_;
  const Cell& cell = cells_[level];
  Vector end = x + cell.advance.lazyProduct(v);
  const Vector slack = cell.remainder.lazyProduct(v.cwiseAbs());
  if (offset + cell.seconds < span) {
    note(norm_inf(end), time_ + std::llround(1e9 * (offset + cell.seconds)));
  } else {  // the next point does not show the state just before a kick
    end = x + (span - offset) / cell.seconds * (end - x);
    note((1 - 1e-12) * (end.cwiseAbs() - slack).maxCoeff(), time_ + std::llround(1e9 * span));
  }
  const double bound = norm_inf(x.cwiseAbs().cwiseMax(end.cwiseAbs()) + slack);
  if (bound <= (1 + peak_tolerance) * peak_ || level + 1 == cells_.size()) return;

  const Cell& half = cells_[level + 1];
  search(level + 1, x, v, offset, span);
  search(level + 1, x + half.advance.lazyProduct(v), v + half.change.lazyProduct(v), offset + half.seconds, span);
}

void PeakFinder::note(double size, Nanoseconds time) {
  if (!(size > peak_) || !std::isfinite(size)) return;
  peak_ = size;
  peak_time_ = time;
}

}  // namespace attensim
