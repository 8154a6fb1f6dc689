#pragma once

#include <attensim/plant/plant.hpp>
#include <attensim/synthesis/design.hpp>

namespace attensim {

/// Integrals over a plant's trajectory: trapezoids for the state, and exact for the held input.
class Performance {
 public:
  Performance(const LinearSystem& system, const DesignGoals& weights);

  void add(const PlantPoint& point);

  [[nodiscard]] double final_state() const { return last_size_; }
  /// Of each state.
  [[nodiscard]] Vector rms() const;
  /// The integral of u'u.
  [[nodiscard]] double effort() const { return effort_; }
  /// The integral of x'Q x + u'R u, with identities for weights that are not given.
  [[nodiscard]] double cost() const { return cost_; }

 private:
  Matrix Q_;
  Matrix R_;
  Nanoseconds time_ = 0;
  Vector last_squares_;
  double last_size_ = 0;
  double last_state_cost_ = 0;
  double last_input_cost_ = 0;
  double last_power_ = 0;
  Vector integrated_squares_;
  double effort_ = 0;
  double cost_ = 0;
};

}  // namespace attensim
