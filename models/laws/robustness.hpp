#pragma once

#include <attensim/laws/law_kind.hpp>

// What any designed law does with a wrong model, with noise, and from other starts.
namespace attensim {

struct Robustness {
  /// Shares of each entry of A and B. Both are for states too small to saturate an input.
  double proven = 0;
  std::optional<double> breaks_at{};  ///< the least at which trials found the state to grow; empty if they found none
  /// The RMS of |x|2 in trials, over the standard deviation of the noise on every sensor. Empty if it has no bound.
  std::optional<double> noise_gain{};
};

/// It takes a few milliseconds for a small plant, and makes fewer trials for a large one.
Robustness assess_robustness(const LawConfig& law, const Certificate& certificate, const LawContext& context,
                             Nanoseconds guard_period);

/// The mean time between executions on the model, over trials from random starts.
double mean_interval_seconds(const LawConfig& law, const LawContext& context);

}  // namespace attensim
