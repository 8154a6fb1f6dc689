#include <attensim/control/core_law.hpp>

namespace attensim {

Vector row_scales(const Matrix& normals) {
  // A row that no input moves has no length to divide by. Any positive scale leaves the feasible set as it is.
  const Vector lengths = normals.rowwise().norm();
  const double shortest = lengths.maxCoeff() > 0 ? 1e-6 * lengths.maxCoeff() : 1;
  return lengths.cwiseMax(shortest).cwiseInverse();
}

void translate(const attn_decision& from, const std::vector<Nanoseconds>& intervals, const std::vector<double>& rates,
               Decision& to) {
  to.interval = intervals.at(from.interval);
  to.rate = rates.at(from.rate);
  static_assert(static_cast<int>(DecisionStatus::not_finite) == ATTN_NOT_FINITE);
  to.status = static_cast<DecisionStatus>(from.status);
  const attn_work& work = from.work;
  to.work = {work.solves,       work.iterations,  work.states_prepared, work.rows_prepared,
             work.rows_checked, work.rows_solved, work.rows_iterated};
}

}  // namespace attensim
