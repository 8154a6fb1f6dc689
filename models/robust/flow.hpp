#pragma once

#include <attensim/robust/effort.hpp>
#include <attensim/robust/uncertain_matrix.hpp>

namespace attensim {

/// exp(M s) for every M of an uncertain set, and every s of a span.
class Flow {
 public:
  Flow(UncertainMatrix generator, double seconds, Effort& effort);

  /// whole(), for less work.
  static UncertainMatrix over(const UncertainMatrix& generator, double seconds);

  /// exp(M s) at the end of the span.
  [[nodiscard]] const UncertainMatrix& whole() const { return cells_.front().map; }

  /// For each parameter, the largest share by which it changes the motion over any part of the span.
  [[nodiscard]] Vector influence() const;

  /// Rows of which, at every instant of the span, the largest is at least the largest of the first `watched` entries
  /// of exp(M s) start z. They are those entries on a grid, with the motion between grid points added to their rest.
  /// The grid is as coarse as keeps that within `tolerance`, for entries of z up to `sizes`, unless it would have
  /// more than `most_cells`.
  [[nodiscard]] UncertainMatrix cover(const UncertainMatrix& start, Index watched, const Vector& sizes,
                                      double tolerance, Index most_cells) const;

 private:
  /// The span, or a half of the cell before.
  struct Cell {
    UncertainMatrix map;
    Matrix bend;  ///< in the cell, the motion is within bend |velocity at its start| of its chord
  };
  class Walk;

  UncertainMatrix generator_;
  Effort& effort_;
  std::vector<Cell> cells_;
};

}  // namespace attensim
