#include <attensim/analysis/workload.hpp>

#include <algorithm>
#include <numeric>

namespace attensim::analysis {
namespace {

/// One demand, and what can delay it.
struct Level {
  Demand own;
  std::vector<Demand> rivals;
  Nanoseconds blocking;
  Nanoseconds tail;    ///< the part of a job that nothing can interrupt
  Nanoseconds window;  ///< 0 with preemption

  [[nodiscard]] Nanoseconds interference(Nanoseconds time) const {
    Nanoseconds work = 0;
    for (const Demand& rival : rivals) work += releases_in(rival, time) * rival.cost;
    return work;
  }
};

/// Every job of the busy period is examined, as a later one can be the worst.
Bound exact_bound(const Level& level, std::int64_t budget) {
  const Demand& own = level.own;
  const auto terms = std::ssize(level.rivals);
  const Bound busy = fixed_point(own.cost, terms, budget, [&](Nanoseconds time) {
    return level.blocking + releases_in(own, time) * own.cost + level.interference(time);
  });
  if (!busy) return std::nullopt;

  Nanoseconds worst = 0;
  Nanoseconds reached = 0;
  for (std::int64_t job = 0; job < releases_in(own, *busy); ++job) {
    const Nanoseconds own_work = level.blocking + (job + 1) * own.cost - level.tail;
    const Bound end = fixed_point(std::max(reached, own_work), terms, budget,
                                  [&](Nanoseconds time) { return own_work + level.interference(time + level.window); });
    if (!end) return std::nullopt;
    reached = *end;
    worst = std::max(worst, reached + level.tail - std::max<Nanoseconds>(0, job * own.period - own.jitter));
  }
  return worst;
}

Bound level_bound(const Level& level, std::int64_t budget) {
  long double load = 0;
  long double burst = 0;
  for (const Demand& rival : level.rivals) {
    if (rival.jitter == never) return std::nullopt;
    load += utilisation(rival);
    burst += static_cast<long double>(rival.cost) +
             utilisation(rival) * static_cast<long double>(rival.jitter + level.window);
  }
  if (level.own.jitter == never || load >= 1 || load + utilisation(level.own) > full_load) return std::nullopt;
  if (const Bound exact = exact_bound(level, budget)) return exact;
  // Interference is at most burst + load t, which makes the first job the worst.
  return rounded_up((burst + static_cast<long double>(level.blocking + level.own.cost)) / (1 - load) +
                    static_cast<long double>(level.own.jitter));
}

std::vector<Bound> priority_bounds(std::span<const Demand> demands, Nanoseconds window) {
  const bool preemptive = window == 0;
  const std::int64_t budget =
      std::max(most_terms / std::max<std::int64_t>(std::ssize(demands), 1), 50 * std::ssize(demands));
  const auto level_of = [](const Demand& demand) {
    return std::max(demand.urgency, demand.waits_behind.value_or(demand.urgency));
  };
  // Work that less urgent work has held back comes in a burst, as if by jitter. So those bounds are needed first.
  std::vector<std::size_t> order(demands.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater<>{}, [&](std::size_t i) { return level_of(demands[i]); });
  std::vector<Bound> bounds(demands.size());
  for (const std::size_t own : order) {
    Level level{demands[own], {}, demands[own].blocking, preemptive ? 0 : demands[own].cost, window};
    for (std::size_t i = 0; i < demands.size(); ++i) {
      if (i == own) continue;
      if (demands[i].urgency <= level_of(level.own)) {
        Demand& rival = level.rivals.emplace_back(demands[i]);
        if (level_of(rival) > level_of(level.own))
          rival.jitter = bounds[i] ? std::min(rival.jitter + *bounds[i] - rival.cost, never) : never;
      } else if (!preemptive) {
        level.blocking = std::max(level.blocking, demands[i].cost);
      }
    }
    bounds[own] = level_bound(level, budget);
  }
  return bounds;
}

}  // namespace

std::vector<Bound> preemptive_priority_bounds(std::span<const Demand> demands) { return priority_bounds(demands, 0); }

std::vector<Bound> non_preemptive_priority_bounds(std::span<const Demand> demands, Nanoseconds window) {
  return priority_bounds(demands, std::max<Nanoseconds>(window, 1));
}

}  // namespace attensim::analysis
