#pragma once

#include <attensim/robust/tableau.hpp>
#include <attensim/robust/uncertain_matrix.hpp>

namespace attensim {

/// The w of a box at which every row that is kept is at most 1. Its variables are the positive and the negative part
/// of w, whose sum stands for |w|.
class KeptSet {
 public:
  KeptSet(const Vector& box, Effort& effort);

  void keep(const IntervalRows& rows, Index row);
  /// A bound on the row over the set, and the parts of the w at which it is largest.
  Tableau::Optimum reach(const IntervalRows& rows, Index row) { return program_.maximize(split(rows, row, 1)); }
  /// A bound on |w|.
  [[nodiscard]] const Vector& extent() const { return extent_; }

 private:
  [[nodiscard]] static Vector split(const IntervalRows& rows, Index row, double sign);
  void bound_magnitudes();

  Index size_;
  Index kept_ = 0;
  Vector extent_;
  Tableau program_;
};

}  // namespace attensim
