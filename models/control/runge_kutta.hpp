#pragma once

#include <attensim/control/linear_system.hpp>

#include <optional>

namespace attensim {

/// The classical fourth-order method, for `rates(seconds, x, dx)`. It watches whether its steps are too long.
class RungeKutta {
 public:
  template <class Rates>
  void step(Rates& rates, double seconds, double length, Vector& x) {
    probe_ = x;
    sum_.setZero(x.size());
    slope_.resize(x.size());
    double reached = 0;
    for (const auto& [weight, reach] : {std::pair{1.0, 0.5}, {2.0, 0.5}, {2.0, 1.0}, {1.0, 0.0}}) {
      rates(seconds + reached * length, probe_, slope_);
      sum_ += weight * slope_;
      probe_ = x + reach * length * slope_;
      reached = reach;
    }
    x += length / 6 * sum_;
  }

  /// Takes note of a step that was made. Now and then it makes it again in two halves, to see its error.
  template <class Rates>
  void review(Rates& rates, double seconds, double length, const Vector& before, const Vector& after) {
    constexpr int steps_a_review = 8;
    if (steps_ == 0) {
      least_ = most_ = before;
      error_.setZero(before.size());
    }
    least_ = least_.cwiseMin(after);
    most_ = most_.cwiseMax(after);
    if (steps_++ % steps_a_review != 0) return;
    halved_ = before;
    step(rates, seconds, length / 2, halved_);
    step(rates, seconds + length / 2, length / 2, halved_);
    error_ = error_.cwiseMax((halved_ - after).cwiseAbs());
  }

  /// A state of which one step got more than 0.01% of its whole range wrong.
  [[nodiscard]] std::optional<Index> poorly_followed() const {
    for (Index i = 0; i < error_.size(); ++i) {
      if (error_[i] > 1e-4 * (most_[i] - least_[i]) + 1e-12 * std::abs(most_[i])) return i;
    }
    return std::nullopt;
  }

 private:
  Vector probe_;
  Vector slope_;
  Vector sum_;
  Vector halved_;
  Vector least_;
  Vector most_;
  Vector error_;
  std::int64_t steps_ = 0;
};

}  // namespace attensim
