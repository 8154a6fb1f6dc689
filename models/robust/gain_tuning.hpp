#pragma once

#include <attensim/robust/effort.hpp>
#include <attensim/robust/uncertain_hold.hpp>

// Gains for one period. Nothing here is proven: it estimates the overshoot on a coarse grid, for a few plants.
namespace attensim {

class GainTuner {
 public:
  /// For the model alone. `input_size` is about the norm of the gains that it will be given.
  GainTuner(const Specification& specification, Nanoseconds period, double input_size, Effort& effort);

  void add_plant(const LinearSystem& plant);
  /// Asks that the loop has shrunk the state by this factor within its horizon, beyond the rate.
  void demand_shrinking(double factor) { shrinking_ = factor; }

  /// About the gain that W gives, or more if the loop is too slow, or an input too large.
  [[nodiscard]] double estimate(const Matrix& W) const;
  /// The overshoot alone.
  [[nodiscard]] double peak(const Matrix& W) const;
  [[nodiscard]] const Matrix& best_of(const std::vector<Matrix>& gains) const;
  /// A gain within beta with as low an estimate as it finds.
  [[nodiscard]] Matrix tune(const Matrix& start) const;

 private:
  /// With u = K z, the states of a hold are (rows + input_rows K) z, and the next z is (step + input_step K) z.
  struct Plant {
    Matrix rows;
    Matrix input_rows;
    Matrix step;
    Matrix input_step;
  };
  struct Score;

  struct Trajectory;

  [[nodiscard]] Score score(const Matrix& W, double tail_weight, bool with_gradient) const;
  void add_gradient(const std::vector<Trajectory>& trajectories, double tail_weight, Score& score) const;
  [[nodiscard]] double work_of_score() const;

  Specification specification_;
  Effort& effort_;
  Nanoseconds period_;
  double input_size_;
  int horizon_;
  double shrinking_ = 1.5;
  Matrix prediction_;
  std::vector<Matrix> known_;  ///< [A B] of each plant
  std::vector<Plant> plants_;
};

/// Scales down the rows of W that exceed beta.
Matrix within_beta(const Matrix& W, double beta);

}  // namespace attensim
