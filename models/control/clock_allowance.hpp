#pragma once

#include <attensim/control/law_traits.hpp>

namespace attensim {

/// What clocks that drift can add to V over one interval, for a law of the paper's method, as a share of the envelope
/// of the predicted V. A law that aims that much lower keeps its rate. docs/timing.md has the argument.
class ClockAllowance {
 public:
  ClockAllowance(const DecayLaw& law, const ClockError& clocks);

  [[nodiscard]] double over(Nanoseconds interval) const;
  /// Bounds the input that is applied for the wrong one, times the time for which it is.
  [[nodiscard]] double impulse() const { return impulse_; }
  /// The most by which V moves while a hold of this length outlasts its interval.
  [[nodiscard]] double overrun(Nanoseconds interval) const;
  /// |x|inf is at most this times V(x).
  [[nodiscard]] double extent() const { return extent_; }

 private:
  const DecayLaw& law_;
  ClockError clocks_;
  double extent_ = 0;
  double speed_ = 0;  ///< of V, by the state
  double push_ = 0;   ///< and by the input
  double impulse_ = 0;
};

}  // namespace attensim
