#include <attensim/analysis/global.hpp>
#include <attensim/cpu/cpu_analysis.hpp>
#include <attensim/cpu/lock_use.hpp>
#include <attensim/cpu/policy.hpp>

#include <bit>

namespace attensim {
namespace {

/// A job pays for its own start and, with preemption, for the return to the job that it interrupts.
Nanoseconds switching_of(const CpuConfig& cpu) { return cpu.context_switch * (cpu.preemptive ? 2 : 1); }

/// Tasks that share cores or locks, and that no others do.
class Cluster {
 public:
  Cluster(const CpuConfig& cpu, std::vector<Task> tasks, std::vector<analysis::Demand> demands)
      : cpu_(cpu),
        is_static_(scheduling_policies().at(cpu.policy).is_static),
        tasks_(std::move(tasks)),
        demands_(std::move(demands)),
        locks_(tasks_) {
    for (const Task& task : tasks_) cores_ |= cores_of(task, cpu);
  }

  /// On one core, a ceiling or the lack of preemption leaves no job waiting for a lock.
  [[nodiscard]] std::vector<std::string> deadlockers() const {
    const bool is_safe = std::has_single_bit(cores_) && (cpu_.locking == Locking::ceiling || !cpu_.preemptive);
    return is_safe ? std::vector<std::string>{} : locks_.tasks_in_cycles();
  }

  std::vector<analysis::Bound> bounds() { return std::has_single_bit(cores_) ? on_one_core() : on_several_cores(); }

 private:
  [[nodiscard]] int lock_events(std::size_t task) const {
    return tasks_[task].takes_locks() ? static_cast<int>(tasks_[task].segments.size()) : 0;
  }

  std::vector<analysis::Bound> on_one_core() {
    for (analysis::Demand& demand : demands_) demand.cost = std::max<Nanoseconds>(demand.cost + switching_of(cpu_), 1);
    if (!cpu_.preemptive)
      return is_static_ ? analysis::non_preemptive_priority_bounds(demands_, 1) : analysis::edf_bounds(demands_, false);
    if (std::ranges::any_of(tasks_, &Task::takes_locks)) add_locks();
    return is_static_ ? analysis::preemptive_priority_bounds(demands_) : analysis::edf_bounds(demands_, true);
  }

  void add_locks() {
    // Without a protocol, deadlines say nothing of the order. All that is left is that the core never idles.
    const bool is_unordered = !is_static_ && cpu_.locking == Locking::none;
    for (std::size_t i = 0; i < tasks_.size(); ++i) {
      analysis::Demand& demand = demands_[i];
      demand.cost += std::max(lock_events(i) - 1, 0) * cpu_.context_switch;
      if (is_unordered) {
        demand.urgency = 0;
      } else if (!is_static_) {
        demand.blocking += locks_.blocking_by_all_but(i, cpu_.context_switch);
      } else if (cpu_.locking == Locking::none) {
        demand.waits_behind = least_urgency_in(locks_.group_of(i));
      } else {
        std::vector<bool> urgent;
        for (const analysis::Demand& other : demands_) urgent.push_back(other.urgency <= demand.urgency);
        demand.blocking += locks_.blocking(urgent, cpu_.locking, cpu_.context_switch);
      }
    }
    is_static_ = is_static_ || is_unordered;
  }

  [[nodiscard]] std::optional<std::int64_t> least_urgency_in(int group) const {
    std::optional<std::int64_t> least;
    for (std::size_t i = 0; i < tasks_.size() && group >= 0; ++i) {
      if (locks_.group_of(i) == group) least = std::max(least, std::optional(demands_[i].urgency));
    }
    return least;
  }

  [[nodiscard]] std::vector<analysis::Bound> on_several_cores() const {
    std::vector<analysis::GlobalTask> tasks;
    tasks.reserve(tasks_.size());
    for (std::size_t i = 0; i < tasks_.size(); ++i) {
      tasks.push_back(
          {demands_[i], cores_of(tasks_[i], cpu_), locks_.group_of(i), locks_.locked_time(i), lock_events(i)});
      tasks.back().demand.cost = std::max<Nanoseconds>(demands_[i].cost, 1);
    }
    // An inner lock's ceiling says nothing of who waits for the outer one.
    const bool holders_are_urgent =
        cpu_.locking == Locking::inheritance || (cpu_.locking == Locking::ceiling && !locks_.has_nesting());
    return analysis::global_bounds(tasks, {!is_static_, cpu_.preemptive, holders_are_urgent, cpu_.context_switch});
  }

  const CpuConfig& cpu_;
  bool is_static_;
  std::vector<Task> tasks_;
  std::vector<analysis::Demand> demands_;
  LockUse locks_;
  CoreSet cores_ = 0;
};

/// For each task, the cores of its cluster.
std::vector<CoreSet> cores_of_clusters(const CpuConfig& cpu, const std::vector<Task>& tasks) {
  const LockUse locks(tasks);
  std::vector<CoreSet> reach(tasks.size());
  std::ranges::transform(tasks, reach.begin(), [&](const Task& task) { return cores_of(task, cpu); });
  for (bool grows = cpu.cores > 1; std::exchange(grows, false);) {
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const bool share_locks = locks.group_of(i) >= 0 && locks.group_of(i) == locks.group_of(j);
        if (reach[i] == reach[j] || ((reach[i] & reach[j]) == 0 && !share_locks)) continue;
        reach[i] = reach[j] |= reach[i];
        grows = true;
      }
    }
  }
  return reach;
}

}  // namespace

CpuBounds analyse_cpu(const CpuConfig& cpu, std::span<const CpuUser> users) {
  const SchedulingPolicy policy = scheduling_policies().at(cpu.policy);
  CpuBounds result{std::vector<analysis::Bound>(users.size())};
  std::vector<Task> all_tasks;
  for (const CpuUser& user : users) {
    all_tasks.push_back(user.task);
    result.load += static_cast<double>(std::max<Nanoseconds>(user.task.wcet + switching_of(cpu), 1)) /
                   static_cast<double>(user.period);
  }
  result.load /= cpu.cores;

  const std::vector<CoreSet> reach = cores_of_clusters(cpu, all_tasks);
  for (CoreSet open = all_cores(cpu); const CoreSet cores : reach) {
    if ((std::exchange(open, open & ~cores) & cores) == 0) continue;
    std::vector<std::size_t> places;
    std::vector<Task> tasks;
    std::vector<analysis::Demand> demands;
    for (std::size_t i = 0; i < users.size(); ++i) {
      if (reach[i] != cores) continue;
      const Task& task = tasks.emplace_back(users[i].task);
      places.push_back(i);
      demands.push_back({task.wcet, users[i].period, users[i].jitter, task.timing.relative_deadline(), task.blocking,
                         policy.urgency(task, 0)});
    }
    Cluster cluster(cpu, std::move(tasks), std::move(demands));
    if (const std::vector<std::string> names = cluster.deadlockers(); !names.empty()) {
      result.deadlockers.insert(result.deadlockers.end(), names.begin(), names.end());
      continue;
    }
    const std::vector<analysis::Bound> bounds = cluster.bounds();
    for (std::size_t k = 0; k < places.size(); ++k) result.responses[places[k]] = bounds[k];
  }
  return result;
}

}  // namespace attensim
