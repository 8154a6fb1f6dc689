#pragma once

#include <attensim/plant/plant.hpp>

namespace attensim {

/// The largest |x|inf of a linear plant's trajectory, between its points too, to within 0.01%.
class PeakFinder {
 public:
  explicit PeakFinder(const PlantConfig& plant);

  void add(const PlantPoint& point);

  [[nodiscard]] double peak() const { return peak_; }
  [[nodiscard]] Nanoseconds time() const { return peak_time_; }
  /// The largest that the points themselves show.
  [[nodiscard]] double traced_peak() const { return traced_peak_; }
  /// When the search first ran out of work, as the plant swings too often in a step; or `never`.
  [[nodiscard]] Nanoseconds gave_up_at() const { return gave_up_at_; }

 private:
  /// The step, or a half of the cell before. With v = dx/dt at its start, x ends at x + advance v and v at
  /// v + change v. In between, x is within remainder |v| of the chord.
  struct Cell {
    double seconds;
    Matrix advance;
    Matrix change;
    Matrix remainder;
  };

  void search(std::size_t level, const Vector& x, const Vector& v, double offset, double span);
  void note(double size, Nanoseconds time);

  const LinearSystem& system_;
  std::vector<Cell> cells_;
  double state_reach_ = 0;  ///< in one step, |x| gains at most this much of |x|
  double input_reach_ = 0;  ///< and this much of |u|
  Nanoseconds time_ = 0;
  Vector x_;
  Vector u_;
  double reach_ = 0;  ///< no state is beyond this before the next point
  double peak_ = 0;
  double traced_peak_ = 0;
  Nanoseconds peak_time_ = 0;
  std::int64_t work_left_;
  Nanoseconds gave_up_at_ = never;
};

}  // namespace attensim
