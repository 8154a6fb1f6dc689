#pragma once

#include <attensim/robust/effort.hpp>
#include <attensim/robust/envelope_plan.hpp>
#include <attensim/robust/linear_loop.hpp>

namespace attensim {

/// The most rows that a rung has, so that a decision's cost is known before its design.
Index most_rung_rows(const LinearSystem& model);

/// Builds the conditions under which a hold ends where a proven linear loop can take over.
class RungBuilder {
 public:
  /// The loop's bound may have rows, which make the conditions laxer.
  RungBuilder(Specification specification, const LinearLoop& loop, Effort& effort);

  /// `W` is a gain that suits the interval. The nearer an input is to it, the tighter the rows are.
  [[nodiscard]] Rung build(Nanoseconds interval, const Matrix& W, Effort& effort) const;
  /// For plan.held_size.
  [[nodiscard]] double held_size() const { return held_size_; }

 private:
  Specification specification_;
  double held_size_;
  IntervalRows safe_;  ///< on the next z: within the envelope, the linear loop keeps it from there
};

/// The gain with which an interval comes nearest to leading into that loop.
Matrix entry_gain(const Specification& specification, Nanoseconds interval, const Matrix& start, Effort& effort);

}  // namespace attensim
