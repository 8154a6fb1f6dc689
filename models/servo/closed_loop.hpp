#pragma once

#include <attensim/control/discretise.hpp>
#include <attensim/robust/uncertain_matrix.hpp>
#include <attensim/servo/observed_law.hpp>
#include <attensim/servo/rehearsal.hpp>

namespace attensim {

/// A loop with an observer and a linear gain, from just after one sample to just after the next. Its state is
/// z = (x, the held input, the error of the estimate), as deviations from the loop's rest.
class ClosedLoop {
 public:
  /// `model_hold` is over_interval() for the model with its offsets.
  ClosedLoop(const ObserverModel& model, const Matrix& C, const Matrix& K, const Matrix& L, const Matrix& model_hold);

  /// Of the observer alone, on the model.
  [[nodiscard]] const Matrix& error_step() const { return error_step_; }
  /// The new input, as a map of z.
  [[nodiscard]] const Matrix& input() const { return input_; }

  /// The next z, on a plant whose over_interval() this is.
  [[nodiscard]] Matrix step(const Matrix& plant_hold) const;
  /// The same, where `moved` maps z to the next x and held input.
  [[nodiscard]] UncertainMatrix step(const UncertainMatrix& moved) const;

  /// The covariance of z at rest. `pushed` is what process noise adds to x in an interval, and may be empty.
  [[nodiscard]] Matrix covariance(const Matrix& step, const Matrix& pushed, const Vector& measurement_noise) const;

 private:
  Matrix L_;
  Matrix input_;
  Matrix error_step_;
  Matrix base_;    ///< the next z is this times z,
  Matrix inject_;  ///< plus this times the next x and held input
};

/// The map from (x, the held input, the new one) to x at the next sample.
Matrix over_interval(Understudy& plant, Nanoseconds interval, Nanoseconds delay, Effort& effort);

/// How fast the powers of a step fall, in nepers a step. It is taken from a power at which `enough` would show clearly,
/// so it errs on the slow side by a little.
double decay_of(Matrix step, double enough, Effort& effort);

}  // namespace attensim
