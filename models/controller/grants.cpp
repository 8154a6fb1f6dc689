#include <attensim/controller/grants.hpp>
#include <attensim/controller/loop_setup.hpp>

#include <algorithm>

namespace attensim {

int index_of_interval(const LawConfig& law, Nanoseconds interval) {
  return static_cast<int>(std::ranges::find(law.intervals, interval) - law.intervals.begin());
}

Granter::Granter(const LoopConfig& loop, RandomStream random)
    : loop_(loop), budget_(reserved_budget(loop)), random_(random) {}

Grant Granter::next(double load) {
  if (!traits_of(loop_.law).is_anytime()) return {};
  const std::vector<Nanoseconds>& intervals = loop_.law.intervals;
  const Grants& grants = loop_.grants;
  if (grants.kind == Grants::Kind::uniform) return {static_cast<int>(random_.between(0, std::ssize(intervals) - 1))};
  if (grants.kind == Grants::Kind::listed)
    return {index_of_interval(loop_.law, grants.list.at(listed_used_++ % grants.list.size()))};

  // When even the longest interval cannot earn the whole budget, the budget gives way.
  const double bandwidth = grants.slack_share * std::max(0.0, 1 - load);
  const auto earned = [&](int index) {
    return static_cast<Nanoseconds>(bandwidth * static_cast<double>(intervals[index]));
  };
  int index = 0;
  while (index + 1 < std::ssize(intervals) && earned(index) < *budget_) ++index;
  return {index, std::min(*budget_, earned(index))};
}

}  // namespace attensim
