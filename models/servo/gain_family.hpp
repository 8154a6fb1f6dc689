#pragma once

#include <attensim/control/law_config.hpp>
#include <attensim/robust/effort.hpp>

#include <utility>

namespace attensim {

/// Gains for a law with an observer, for any interval, as a function of a point that a search can move about.
///
/// The point holds the logarithms of the weights of an LQR and of a Kalman filter, so that every point gives a loop
/// that is stable on the model, at every interval. For a small plant it also holds departures from those gains.
/// Everything is in units in which the outputs move by 1 in the horizon, so a step of 1 is a moderate one in any
/// direction.
class GainFamily {
 public:
  /// The law has its offsets. With `departs`, the gains are only for one interval.
  GainFamily(const LawConfig& law, double horizon, bool is_noisy, bool departs);

  [[nodiscard]] Index size() const { return size_; }
  /// Of each state, input and offset, in the plant's units.
  [[nodiscard]] Vector typical_sizes() const;

  /// Each is empty where a Riccati equation has no solution.
  [[nodiscard]] std::optional<Matrix> feedback(const Vector& point, Nanoseconds interval, Effort& effort);
  [[nodiscard]] std::optional<Matrix> observer(const Vector& point, Nanoseconds gap, Effort& effort);

  /// The same weights, for another interval than the one that its departures were made for.
  [[nodiscard]] Vector without_departures(Vector point) const;

 private:
  /// Where some of the point's entries lie. Those that it has no room for are 0.
  struct Slice {
    Index first = 0;
    Index count = 0;
    [[nodiscard]] Vector of(const Vector& point, Index wanted) const {
      return count > 0 ? Vector(point.segment(first, count)) : Vector::Zero(wanted);
    }
  };
  struct Span {
    Matrix F;  ///< with the offsets
    Matrix G;
    Matrix by_inputs;  ///< the covariance that white noise on the inputs adds
    Matrix by_offsets;
  };

  Slice take(Index count) { return {std::exchange(size_, size_ + count), count}; }
  const Span& span_of(Nanoseconds length, Effort& effort);

  double horizon_;
  Index n_;
  Vector state_sizes_;  ///< and then the offsets'
  Vector input_sizes_;
  Vector output_sizes_;
  LinearSystem scaled_;  ///< with the offsets
  Matrix C_;
  Matrix output_weight_;
  bool is_noisy_;
  bool trusts_samples_;  ///< they are the whole state, and exact
  Index size_ = 0;
  Slice feedback_;
  Slice state_weights_;
  Slice input_weights_;
  Slice observer_;
  Slice state_noises_;
  Slice output_noises_;
  Slice feedback_departure_;
  Slice observer_departure_;
  std::map<Nanoseconds, Span> spans_;
};

/// An observer's gains for the law's intervals, where it has none yet, and for the gaps that losses can leave.
void fill_observer(LawConfig& law, GainFamily& family, const Vector& point, Effort& effort);

}  // namespace attensim
