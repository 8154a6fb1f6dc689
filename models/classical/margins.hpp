#pragma once

#include <attensim/classical/delayed_loop.hpp>

#include <optional>

namespace attensim {

/// Of a stable loop. Gain and phase are changed at one input at a time, and the worst counts. Each is empty for no
/// limit.
struct Margins {
  std::optional<double> gain_up{};     ///< a factor above 1
  std::optional<double> gain_down{};   ///< and one below
  std::optional<double> phase{};       ///< in degrees
  std::optional<Nanoseconds> delay{};  ///< more than it has, on all inputs
};

/// A delay of more periods than this is too long to be put in a matrix.
inline constexpr Nanoseconds most_late_periods = 32;

Margins margins_of(DelayedLoop& loop, const LinearController& controller, Nanoseconds period, Nanoseconds delay);

}  // namespace attensim
