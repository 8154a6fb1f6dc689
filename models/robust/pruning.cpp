#include <attensim/robust/kept_set.hpp>
#include <attensim/robust/pruning.hpp>

#include <algorithm>
#include <numeric>
#include <optional>

namespace attensim {
namespace {

struct Choice {
  std::vector<Index> kept;
  double factor = 1;
};

/// Cutting planes: where a row reaches too far, the row that is largest at that point is kept. Empty if that takes too
/// many.
std::optional<Choice> choose_rows(const IntervalRows& rows, const Vector& box, double factor, Index most_rows,
                                  Effort& effort) {
  const Index size = box.size();
  const Vector sums = rows.magnitude() * box;
  std::vector<Index> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater<>{}, [&](Index row) { return sums[row]; });

  KeptSet set(box, effort);
  Choice choice;
  Vector is_open = Vector::Ones(rows.size());
  for (const Index row : order) {
    if (effort.is_spent()) return std::nullopt;
    Tableau::Optimum reach{sums[row], {}};
    while (is_open[row] > 0 && !(reach.bound <= factor) && !((reach = set.reach(rows, row)).bound <= factor)) {
      const Vector values = (rows.centre * Vector(reach.point.head(size) - reach.point.tail(size))).cwiseAbs() +
                            rows.radius * Vector(reach.point.head(size) + reach.point.tail(size));
      Index largest = row;
      if (Index top = 0; values.cwiseProduct(is_open).maxCoeff(&top) > factor) largest = top;
      if (std::ssize(choice.kept) == most_rows) return std::nullopt;
      choice.kept.push_back(largest);
      is_open[largest] = 0;
      set.keep(rows, largest);
      effort.spend(static_cast<double>(2 * rows.centre.size()));
    }
    if (is_open[row] > 0) choice.factor = std::max(choice.factor, reach.bound);
  }
  return choice;
}

}  // namespace

std::optional<Pruned> prune(const IntervalRows& rows, const Vector& box, double tolerance, Index most_rows,
                            Effort& effort) {
  constexpr double most_tolerance = 1;
  const Vector sizes = rows.magnitude().colwise().maxCoeff();
  if (!rows.centre.allFinite() || !rows.radius.allFinite()) return std::nullopt;
  std::vector<Index> used;
  for (Index j = 0; j < box.size(); ++j) {
    if (sizes[j] > 0) used.push_back(j);
  }
  const Vector units = sizes(used).cwiseInverse().cwiseMin(box(used));
  const IntervalRows scaled{rows.centre(Eigen::all, used) * units.asDiagonal(),
                            rows.radius(Eigen::all, used) * units.asDiagonal()};
  for (; tolerance < most_tolerance; tolerance *= 1.7) {
    if (const auto choice = choose_rows(scaled, box(used).cwiseQuotient(units), 1 + tolerance, most_rows, effort))
      return Pruned{rows.chosen(choice->kept), choice->factor};
  }
  return std::nullopt;
}

}  // namespace attensim
