#pragma once

#include <attensim/scenario/scenario.hpp>
#include <attensim/system/execution.hpp>

#include <map>

namespace attensim {

/// V(x), then |x|inf. Either alone can mislead: V may magnify a harmless direction, and |x| may swell while V falls.
using StateSize = Eigen::Array2d;

/// The time from one execution to the next, and how far disturbances can have moved the state in it.
struct Passage {
  Nanoseconds from;
  Nanoseconds to;
  StateSize before;
  StateSize after;
  StateSize kicks;        ///< the sum of those that the earlier input did not know of
  StateSize noise;        ///< the standard deviation of what noise added
  StateSize noise_floor;  ///< and of all the noise so far, decaying at the guaranteed rate
  bool overdue;           ///< a sample went unanswered, so the input stayed beyond its interval
};

/// Noise explains up to this many of its standard deviations.
inline constexpr double noise_deviations = 5;

/// What a loop's start, kicks and noise can account for.
class Disturbances {
 public:
  explicit Disturbances(const LoopSpec& loop);

  /// The law's, or the identity where its model has other states than the plant.
  [[nodiscard]] const Matrix& P() const { return P_; }

  /// How large x0 becomes while it waits for the first input.
  [[nodiscard]] const StateSize& start() const { return start_; }
  /// Whether anything disturbs the loop in (after, until].
  [[nodiscard]] bool touch(Nanoseconds after, Nanoseconds until) const;

  /// The passage that ends at this execution. Call it for each in turn; the first one's is from the start of the run.
  const Passage& pass_to(const Execution& execution);

 private:
  [[nodiscard]] StateSize size_of(const Vector& x) const;
  [[nodiscard]] std::vector<Matrix> free_motion(Nanoseconds span) const;
  [[nodiscard]] StateSize largest_size(const std::vector<Matrix>& motion, const Vector& x) const;
  [[nodiscard]] std::span<const Kick> kicks_in(Nanoseconds after, Nanoseconds until) const;
  [[nodiscard]] StateSize hold_variance(Nanoseconds interval) const;

  const LoopSpec& spec_;
  const PlantConfig& plant_;
  const LawConfig& law_;
  Matrix P_;
  double rate_;
  Nanoseconds delay_;
  StateSize start_;
  std::vector<Matrix> until_answered_;  ///< the plant's motion from a kick until an input can answer it
  std::map<Nanoseconds, StateSize> variances_;
  Passage passage_;
  Nanoseconds sample_time_ = -1;  ///< of the execution at which the last passage ended
  Nanoseconds interval_ = 0;
};

}  // namespace attensim
