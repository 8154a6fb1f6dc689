#include <attensim/analysis/workload.hpp>

#include <algorithm>

// Time 0 is the start of a busy period.
namespace attensim::analysis {
namespace {

Nanoseconds earliest_deadline(const Demand& demand) { return demand.deadline - demand.jitter; }

std::int64_t jobs_due_by(const Demand& demand, Nanoseconds deadline) {
  return deadline < earliest_deadline(demand) ? 0 : 1 + (deadline - earliest_deadline(demand)) / demand.period;
}

class EdfAnalysis {
 public:
  EdfAnalysis(std::span<const Demand> demands, bool preemptive) : demands_(demands), preemptive_(preemptive) {
    for (const Demand& demand : demands) {
      longest_blocking_ = std::max({longest_blocking_, demand.blocking, preemptive ? 0 : demand.cost});
      excess_ += utilisation(demand) *
                 static_cast<long double>(std::max<Nanoseconds>(0, demand.period - earliest_deadline(demand)));
    }
    std::int64_t budget = most_terms / 4;
    busy_period_ = fixed_point(1, std::ssize(demands), budget, [&](Nanoseconds time) {
      Nanoseconds work = longest_blocking_;
      for (const Demand& demand : demands) work += releases_in(demand, time) * demand.cost;
      return work;
    });
  }

  [[nodiscard]] Bound bound(const Demand& own) const {
    if (const Bound exact = busy_period_ ? exact_bound(own) : std::nullopt) return exact;
    // The work due by any t is at most t + excess, so no job is later than that.
    const Bound coarse = rounded_up(excess_ + static_cast<long double>(own.deadline + own.jitter + longest_blocking_));
    return busy_period_ ? std::min(*busy_period_, coarse.value_or(never)) : coarse;
  }

 private:
  /// The worst case is a job whose deadline falls on some other deadline.
  [[nodiscard]] Bound exact_bound(const Demand& own) const {
    std::int64_t budget = most_terms / std::ssize(demands_);
    Nanoseconds worst = own.cost;
    for (const Demand& other : demands_) {
      const std::int64_t first = jobs_due_by(other, earliest_deadline(own) - 1);
      for (Nanoseconds deadline = earliest_deadline(other) + first * other.period;
           deadline - own.deadline < *busy_period_; deadline += other.period) {
        const Bound end = finish(own, deadline, budget);
        if (!end) return std::nullopt;
        worst = std::max(worst, *end - std::max<Nanoseconds>(0, deadline - own.deadline));
      }
    }
    return worst;
  }

  [[nodiscard]] Bound finish(const Demand& own, Nanoseconds deadline, std::int64_t& budget) const {
    Nanoseconds blocking = own.blocking;
    for (const Demand& other : demands_) {
      if (!preemptive_ && other.deadline > deadline) blocking = std::max(blocking, other.cost);
    }
    const Nanoseconds tail = preemptive_ ? 0 : own.cost;
    const Nanoseconds own_work = blocking + jobs_due_by(own, deadline) * own.cost - tail;
    const Bound reached = fixed_point(own_work, std::ssize(demands_), budget, [&](Nanoseconds time) {
      Nanoseconds work = own_work;
      for (const Demand& other : demands_) {
        if (&other != &own)
          work += std::min(releases_in(other, time + (preemptive_ ? 0 : 1)), jobs_due_by(other, deadline)) * other.cost;
      }
      return work;
    });
    return reached ? Bound(*reached + tail) : std::nullopt;
  }

  std::span<const Demand> demands_;
  bool preemptive_;
  Nanoseconds longest_blocking_ = 0;
  long double excess_ = 0;
  Bound busy_period_;
};

}  // namespace

std::vector<Bound> edf_bounds(std::span<const Demand> demands, bool preemptive) {
  std::vector<Bound> bounds(demands.size());
  long double load = 0;
  for (const Demand& demand : demands) load += utilisation(demand);
  if (load > full_load || std::ranges::count(demands, never, &Demand::jitter) > 0) return bounds;
  const EdfAnalysis analysis(demands, preemptive);
  std::ranges::transform(demands, bounds.begin(), [&](const Demand& demand) { return analysis.bound(demand); });
  return bounds;
}

}  // namespace attensim::analysis
