#pragma once

#include <cstdint>
#include <limits>
#include <string>

namespace attensim {

/// An instant or a span of simulated time.
using Nanoseconds = std::int64_t;

inline constexpr Nanoseconds microsecond = 1'000;
inline constexpr Nanoseconds millisecond = 1'000'000;
inline constexpr Nanoseconds second = 1'000'000'000;
/// Later than any instant of a run, yet safe to add a span to.
inline constexpr Nanoseconds never = std::numeric_limits<Nanoseconds>::max() / 4;

constexpr double to_seconds(Nanoseconds time) { return static_cast<double>(time) / 1e9; }

/// The time that `count` cycles or bits take at `per_second`, rounded up.
Nanoseconds time_for(double count, double per_second);

/// Exact, in the largest unit that fits: "1.5 ms".
std::string format_time(Nanoseconds time);

}  // namespace attensim
