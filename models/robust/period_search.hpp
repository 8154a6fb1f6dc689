#pragma once

#include <attensim/robust/attempts.hpp>

namespace attensim {

/// What the user has fixed of a linear loop.
struct LoopShape {
  bool is_switching = false;  ///< its intervals come in any order
  Matrix gain{};
  std::vector<Nanoseconds> intervals{};
};

/// Searches over the period or, for a switching loop, over the longest of its intervals.
class PeriodSearch {
 public:
  PeriodSearch(const Specification& specification, const LoopShape& shape) : wanted_(specification), shape_(shape) {}

  /// About the least gain that can be had. It proves nothing.
  [[nodiscard]] double least_gain(Effort& effort) const;
  /// Tries a few short periods, where a specification is easiest to meet, and stops at the first that meets it.
  [[nodiscard]] LinearLoop anchor(Effort& effort) const;
  /// The longest period up to `most` that meets the specification, or else the loop that comes nearest. `best` is the
  /// best that is known of such periods, and may be empty.
  [[nodiscard]] LinearLoop longest(LinearLoop best, Nanoseconds most, Effort& effort) const;

 private:
  [[nodiscard]] LinearLoop attempt(Nanoseconds period, const Matrix& hint, double proof_share, Effort& effort) const;
  [[nodiscard]] std::vector<Nanoseconds> short_periods() const;
  [[nodiscard]] Nanoseconds rounded_period(double seconds) const;
  [[nodiscard]] double time_scale() const;

  const Specification& wanted_;
  const LoopShape& shape_;
};

}  // namespace attensim
