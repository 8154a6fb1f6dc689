#include <attensim/control/core_law.hpp>
#include <attensim/control/discretise.hpp>

#include <set>

namespace attensim {

FlowTable::FlowTable(const LinearSystem& system, std::vector<Nanoseconds> usual, Nanoseconds resolution,
                     Nanoseconds longest, std::string name)
    : constants_{"flow", "attn_flow", std::move(name)} {
  std::set<Nanoseconds, std::greater<>> spans(usual.begin(), usual.end());
  spans.erase(0);
  for (Nanoseconds span = std::max<Nanoseconds>(resolution, 1); span <= longest; span *= 2) spans.insert(span);
  usual.assign(spans.begin(), spans.end());
  std::vector<Matrix> changes;
  changes.reserve(spans.size());
  for (const Nanoseconds span : spans) {
    changes.push_back(discretise(system, to_seconds(span)).joined());
    changes.back().diagonal().array() -= 1;  // in float, a short span's would be lost beside the identity
  }
  flow_ = {constants_.count("states", system.states()), constants_.count("columns", system.states() + system.inputs()),
           constants_.count("spans", std::ssize(usual)), constants_.times("spans_ns", usual),
           constants_.table("changes", side_by_side(changes))};
}

Vector input_limits(const Vector& saturation, Index inputs, Precision precision) {
  return saturation.size() > 0 ? saturation : Vector::Constant(inputs, largest_real(precision));
}

Matrix side_by_side(const std::vector<Matrix>& matrices) {
  if (matrices.empty()) return {};
  const Index width = matrices.front().cols();
  Matrix all(matrices.front().rows(), width * std::ssize(matrices));
  for (Index k = 0; k < std::ssize(matrices); ++k) all.middleCols(k * width, width) = matrices[k];
  return all;
}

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
