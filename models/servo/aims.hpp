#pragma once

#include <attensim/servo/rehearsal.hpp>

namespace attensim {

/// What a loop with an observer is held to: all that was stated, and what is taken for granted.
struct Aims {
  Aims(const LawConfig& law, const DesignGoals& goals);

  /// The largest share of its limit that a figure takes. `room` is 1 for the limits themselves. Less than that leaves
  /// a margin for what a rehearsal does not see.
  [[nodiscard]] double strain(const Showing& outcome, double room) const;

  /// For each aim that is met, or for each that is not: its name, the figure and the limit, in words.
  [[nodiscard]] std::vector<std::string> described(const Showing& outcome, bool met) const;

  [[nodiscard]] Script script(const LawConfig& law, const DesignGoals& goals, double room) const;

  StepLimits limits;
  Vector bounds;
  Vector bound_bases;  ///< the part of each that the operating point takes, of which no margin is left
  std::vector<std::string> bound_names;
  double gain;         ///< 0 for none
  bool can_have_gain;  ///< the loop starts off its rest, which is zero
  double horizon;      ///< in seconds: about how long the loop may take to settle
  double rate;         ///< at which every mode of the loop must decay
  double observer_rate;
};

/// Aims::horizon alone.
double horizon_of(const LawConfig& law, const DesignGoals& goals);

}  // namespace attensim
