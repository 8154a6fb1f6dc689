#pragma once

#include <attensim/robust/flow.hpp>
#include <attensim/robust/specification.hpp>

#include <optional>

namespace attensim {

/// Typical sizes of z = (x, u).
inline Vector loop_sizes(Index states, Index inputs, double input_size) {
  Vector sizes = Vector::Ones(states + inputs);
  sizes.tail(inputs).setConstant(std::max(input_size, 1e-100));
  return sizes;
}

/// From one sample to the next, on every plant of a specification. The loop's state at a sample is z = (x, the input
/// that is held). That input stays for the delay, and then a new one acts.
///
/// Everything is multiplied by exp(rate t), so that keeping the rate means staying bounded.
class UncertainHold {
 public:
  UncertainHold(const Specification& specification, Nanoseconds interval, Effort& effort)
      : UncertainHold(specification, interval, specification.plants(), effort) {}
  /// For other plants than the specification's. The prediction is still the model's.
  UncertainHold(const Specification& specification, Nanoseconds interval, const PlantSet& plants, Effort& effort);

  /// The model's state when the new input takes effect, as a function of z.
  [[nodiscard]] const Matrix& prediction() const { return prediction_; }
  [[nodiscard]] double seconds() const { return seconds_; }
  [[nodiscard]] Index parameters() const { return acting_.whole().parameters(); }
  /// See Flow::influence().
  [[nodiscard]] Vector influence() const { return acting_.influence(); }

  /// The state and the input as that input takes effect, if it is `input` times w. That starts with z, and may have
  /// more entries. `error` |w| bounds what rounding adds to the input.
  [[nodiscard]] UncertainMatrix switch_to(const Matrix& input, const Matrix& error) const;
  /// For u = W times the prediction.
  [[nodiscard]] UncertainMatrix switch_to_gain(const Matrix& W) const;

  /// The next z.
  [[nodiscard]] UncertainMatrix step(const UncertainMatrix& switched) const;
  /// Rows that bound |x| from then to the next sample. See Flow::cover().
  [[nodiscard]] UncertainMatrix while_acting(const UncertainMatrix& switched, const Vector& sizes,
                                             double tolerance) const;
  /// Rows in z that bound |x| from the sample to then.
  [[nodiscard]] UncertainMatrix while_waiting(const Vector& sizes, double tolerance) const;

 private:
  UncertainHold(const Specification& specification, Nanoseconds interval, const UncertainMatrix& generator,
                Effort& effort);
  [[nodiscard]] Index most_cells() const;

  Index states_;
  double seconds_;
  double rounding_;
  double delay_weight_;
  Matrix prediction_;
  /// Bounds on how far z moves in the time by which the switch, and the next sample, can be off. Empty if they cannot.
  Matrix switch_blur_;
  Matrix end_blur_;
  std::optional<Flow> waiting_;  ///< empty without a delay
  Flow acting_;
};

}  // namespace attensim
