#include <attensim/analysis/global.hpp>
#include <attensim/analysis/workload.hpp>

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace attensim::analysis {
namespace {

/// Stands for work without a bound. Sums stop there.
constexpr Nanoseconds endless = never / 2;

Nanoseconds plus(Nanoseconds one, Nanoseconds other) { return std::min(one + other, endless); }

Nanoseconds times(std::int64_t count, Nanoseconds each) {
  return each > 0 && count > endless / each ? endless : count * each;
}

/// The longest that sequential tasks with this much work each can keep all of so many cores busy.
Nanoseconds longest_saturation(std::vector<Nanoseconds>& works, int cores) {
  if (std::ssize(works) < cores) return 0;
  std::partial_sort(works.begin(), works.begin() + cores, works.end(), std::greater<>{});
  Nanoseconds rest = std::accumulate(works.begin() + cores, works.end(), Nanoseconds{0}, plus);
  Nanoseconds longest = endless;
  // The largest may each have a core to themselves, and the rest share the others.
  for (int alone = cores - 1; alone >= 0 && (rest = plus(rest, works[alone])) < endless; --alone)
    longest = std::min(longest, rest / (cores - alone));
  return longest;
}

class GlobalAnalysis {
 public:
  GlobalAnalysis(std::span<const GlobalTask> tasks, const GlobalRules& rules) : tasks_(tasks), rules_(rules) {
    for (const GlobalTask& task : tasks) {
      costs_.push_back(task.demand.cost + rules.context_switch);
      responses_.emplace_back(task.demand.jitter == never ? std::nullopt : Bound(costs_.back()));
    }
  }

  /// Each bound rests on the others, so all grow from below until none does.
  std::vector<Bound> run() {
    constexpr int patience = 60;
    std::vector<std::size_t> order(tasks_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t k) { return tasks_[k].demand.urgency; });
    for (int round = 0, changes = 1; std::exchange(changes, 0) > 0; ++round) {
      for (const std::size_t k : order) {
        if (!responses_[k]) continue;
        costs_[k] = cost_with_switches(k);
        const Bound found = best_bound(k);
        if (found && *found <= *responses_[k]) continue;
        responses_[k] = round < patience ? found : std::nullopt;
        ++changes;
      }
    }
    return responses_;
  }

 private:
  /// Where and against whom one task is analysed.
  struct Trial {
    std::size_t own;
    std::uint64_t cores;
    bool waits_for_anyone;  ///< as a job that holds its lock may be the least urgent of all
    int width;              ///< the cores that are busy while it waits
  };

  /// How many jobs of a task can run in a window.
  [[nodiscard]] std::int64_t jobs_in(std::size_t i, Nanoseconds window) const {
    return responses_[i] ? releases_in(tasks_[i].demand, window + *responses_[i]) : endless;
  }

  /// The first of them does the most if it runs last.
  [[nodiscard]] Nanoseconds work_in(std::size_t i, Nanoseconds window) const {
    return responses_[i] ? times(std::max<std::int64_t>(jobs_in(i, window - costs_[i]), 0), costs_[i]) : endless;
  }

  [[nodiscard]] Nanoseconds locked_work_in(std::size_t i, Nanoseconds window) const {
    return tasks_[i].locked > 0 ? times(jobs_in(i, window), tasks_[i].locked + costs_[i] - tasks_[i].demand.cost) : 0;
  }

  [[nodiscard]] bool may_go_first(std::size_t i, std::size_t own) const {
    return rules_.by_deadline || tasks_[i].demand.urgency <= tasks_[own].demand.urgency;
  }

  /// A job can lose its core whenever another becomes ready or changes its locks.
  [[nodiscard]] Nanoseconds cost_with_switches(std::size_t own) const {
    std::int64_t switches = 1 + tasks_[own].lock_events;
    for (std::size_t i = 0; i < tasks_.size() && rules_.preemptive; ++i) {
      if (i != own && (may_go_first(i, own) || tasks_[i].locked > 0))
        switches = plus(switches, times(jobs_in(i, *responses_[own]), 1 + tasks_[i].lock_events));
    }
    return plus(tasks_[own].demand.cost, times(switches, rules_.context_switch));
  }

  /// In a window that holds `jobs` of its own, of which the last is due by `deadline`.
  Nanoseconds longest_wait(const Trial& trial, Nanoseconds window, std::int64_t jobs, Nanoseconds deadline) {
    const int group = tasks_[trial.own].lock_group;
    Nanoseconds for_locks = 0;
    works_.clear();
    for (std::size_t i = 0; i < tasks_.size(); ++i) {
      if (i == trial.own) continue;
      if (group >= 0 && tasks_[i].lock_group == group) for_locks = plus(for_locks, locked_work_in(i, window));
      if ((tasks_[i].cores & trial.cores) == 0) continue;
      Nanoseconds ahead = trial.waits_for_anyone || may_go_first(i, trial.own) ? endless : 0;
      if (rules_.by_deadline && !trial.waits_for_anyone)
        ahead = work_in(i, deadline - tasks_[i].demand.deadline + costs_[i] + 1);
      // A less urgent job gets in the way with its locks, or by having started.
      ahead = plus(ahead, rules_.preemptive ? locked_work_in(i, window)
                                            : plus(times(jobs, costs_[i]), locked_work_in(i, window)));
      works_.push_back(std::min(ahead, work_in(i, window)));
    }
    return plus(for_locks, longest_saturation(works_, trial.width));
  }

  Bound bound_on(const Trial& trial) {
    const Demand& own = tasks_[trial.own].demand;
    const std::int64_t count = std::ssize(tasks_);
    std::int64_t budget = std::max(most_terms / (40 * count), 300 * count);
    Nanoseconds worst = 0;
    Nanoseconds reached = 0;
    for (std::int64_t jobs = 1; jobs == 1 || reached > (jobs - 1) * own.period - own.jitter; ++jobs) {
      const Nanoseconds work = plus(own.blocking, times(jobs, costs_[trial.own]));
      const Nanoseconds deadline = reached + own.deadline;  // it was released before the one ahead of it ended
      const Bound end = fixed_point(std::max(reached, work), count, budget, [&](Nanoseconds time) {
        return work + longest_wait(trial, time + 1, jobs, deadline);
      });
      if (!end) return std::nullopt;
      reached = *end;
      worst = std::max(worst, reached - std::max<Nanoseconds>(0, (jobs - 1) * own.period - own.jitter));
    }
    return worst;
  }

  Bound best_bound(std::size_t own) {
    const int group = tasks_[own].lock_group;
    std::uint64_t common = tasks_[own].cores;
    std::uint64_t restricted = 0;
    for (const GlobalTask& task : tasks_) {
      if (group >= 0 && task.lock_group == group) common &= task.cores;
      restricted |= ~task.cores;
    }
    if (common == 0) return bound_on({own, ~std::uint64_t{0}, true, 1});
    const bool waits_for_anyone = group >= 0 && !(rules_.holders_are_urgent && rules_.preemptive);
    Bound best = bound_on({own, common, waits_for_anyone, std::popcount(common)});
    // One core that some tasks keep off may promise more than all of them.
    for (std::uint64_t rest = std::popcount(common) > 1 ? common & restricted : 0; rest != 0; rest &= rest - 1) {
      const Bound on_one = bound_on({own, rest & ~(rest - 1), waits_for_anyone, 1});
      if (on_one && (!best || *on_one < *best)) best = on_one;
    }
    return best;
  }

  std::span<const GlobalTask> tasks_;
  GlobalRules rules_;
  std::vector<Nanoseconds> costs_;
  std::vector<Bound> responses_;
  std::vector<Nanoseconds> works_;
};

}  // namespace

std::vector<Bound> global_bounds(std::span<const GlobalTask> tasks, const GlobalRules& rules) {
  return GlobalAnalysis(tasks, rules).run();
}

}  // namespace attensim::analysis
