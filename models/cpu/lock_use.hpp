#pragma once

#include <attensim/cpu/cpu_config.hpp>

#include <span>

namespace attensim {

/// How the tasks of one CPU use its locks, for the analysis. Tasks are named by their places in the list.
class LockUse {
 public:
  explicit LockUse(std::span<const Task> tasks);

  /// The tasks that take some locks in opposite orders, and so can deadlock.
  [[nodiscard]] std::vector<std::string> tasks_in_cycles() const;
  [[nodiscard]] bool has_nesting() const;
  /// The same for tasks that can wait for each other, however indirectly; -1 for a task that shares no lock.
  [[nodiscard]] int group_of(std::size_t task) const { return groups_[task]; }
  [[nodiscard]] Nanoseconds locked_time(std::size_t task) const;

  /// On one core, how long less urgent tasks can delay a busy period of those that are `urgent`. Under a ceiling that
  /// is one critical section, and under inheritance one of each task and of each lock (Sha et al. 1990).
  [[nodiscard]] Nanoseconds blocking(const std::vector<bool>& urgent, Locking protocol,
                                     Nanoseconds context_switch) const;
  /// The same where any other task may be less urgent, as under EDF.
  [[nodiscard]] Nanoseconds blocking_by_all_but(std::size_t task, Nanoseconds context_switch) const;

 private:
  using Locks = std::uint64_t;
  struct Stretch {
    Nanoseconds time;
    Locks locks;
  };
  struct Use {
    std::string name;
    std::vector<Stretch> stretches{};
    Locks all = 0;
  };

  /// The longest that a task holds some of these locks without a break.
  static Nanoseconds longest_section(const Use& use, Locks locks, Nanoseconds context_switch);
  /// Those that a task may ask for while it has one of these.
  static Locks asked_within(const Use& use, Locks locks);
  /// These, and all that their holders may wait for.
  [[nodiscard]] Locks with_inner(Locks locks) const;
  void find_groups();

  std::vector<Use> uses_;
  std::vector<int> groups_;
};

}  // namespace attensim
