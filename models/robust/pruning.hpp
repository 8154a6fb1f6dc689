#pragma once

#include <attensim/robust/effort.hpp>
#include <attensim/robust/uncertain_matrix.hpp>

#include <optional>

namespace attensim {

/// A few rows that stand for many. For every w, each of the many is at most `factor` times the largest of these rows
/// and of |w_j| / box_j.
struct Pruned {
  IntervalRows rows;
  double factor;
};

/// Keeps as few rows as bring the factor down to 1 + `tolerance`, or as near as `most_rows` allow. The factor is proven
/// by the linear programs' multipliers, so it holds even if the solver errs. Empty if it would be 2 or more, or
/// the effort runs out.
std::optional<Pruned> prune(const IntervalRows& rows, const Vector& box, double tolerance, Index most_rows,
                            Effort& effort);

}  // namespace attensim
