#pragma once

#include <attensim/analysis/response_time.hpp>

// What the analyses share.
namespace attensim::analysis {

/// An exact analysis can take as long as the hyperperiod. Past this many terms it gives way to a closed form, which is
/// safe but less tight.
inline constexpr std::int64_t most_terms = 20'000'000;

/// Sums of ratios that make exactly 1 may round to just above it.
inline constexpr long double full_load = 1 + 1e-16L;

inline long double utilisation(const Demand& demand) {
  return static_cast<long double>(demand.cost) / static_cast<long double>(demand.period);
}

/// The most releases in a half-open window.
inline std::int64_t releases_in(const Demand& demand, Nanoseconds window) {
  return (window + demand.jitter + demand.period - 1) / demand.period;
}

inline Bound rounded_up(long double time) {
  return time < static_cast<long double>(never) ? Bound(static_cast<Nanoseconds>(time) + 1) : std::nullopt;
}

/// The least t >= start with t >= work(t). Each step takes `terms` from the budget. Empty if that runs out.
template <class Work>
Bound fixed_point(Nanoseconds start, std::int64_t terms, std::int64_t& budget, Work work) {
  for (Nanoseconds time = start; (budget -= terms + 1) > 0 && time < never / 4;) {
    const Nanoseconds needed = work(time);
    if (needed <= time) return time;
    time = needed;
  }
  return std::nullopt;
}

}  // namespace attensim::analysis
