#include <attensim/system/performance.hpp>

namespace attensim {

Performance::Performance(const LinearSystem& system, const DesignGoals& weights)
    : Q_(weights.Q.rows() == system.states() ? weights.Q : Matrix()),
      R_(weights.R),
      last_squares_(Vector::Zero(system.states())),
      integrated_squares_(last_squares_) {}

void Performance::add(const PlantPoint& point) {
  const double span = to_seconds(point.time - time_);
  time_ = point.time;
  double squared_length = 0;
  last_size_ = 0;
  for (Index i = 0; i < point.x.size(); ++i) {
    const double square = point.x[i] * point.x[i];
    integrated_squares_[i] += span * (last_squares_[i] + square) / 2;
    last_squares_[i] = square;
    squared_length += square;
    last_size_ = std::max(last_size_, std::abs(point.x[i]));
  }

  const double state_cost = Q_.size() > 0 ? point.x.dot(Q_.lazyProduct(point.x)) : squared_length;
  effort_ += span * last_power_;
  cost_ += span * ((last_state_cost_ + state_cost) / 2 + last_input_cost_);
  last_state_cost_ = state_cost;
  last_power_ = point.u.squaredNorm();
  last_input_cost_ = R_.size() > 0 ? point.u.dot(R_.lazyProduct(point.u)) : last_power_;
}

Vector Performance::rms() const {
  return (time_ > 0 ? Vector(integrated_squares_ / to_seconds(time_)) : last_squares_).cwiseSqrt();
}

}  // namespace attensim
