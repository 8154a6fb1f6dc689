#include <attensim/cpu/lock_use.hpp>

#include <algorithm>
#include <map>
#include <utility>

namespace attensim {

LockUse::LockUse(std::span<const Task> tasks) : groups_(tasks.size(), -1) {
  std::map<std::string, std::size_t> numbers;
  for (const Task& task : tasks) {
    Use& use = uses_.emplace_back(Use{task.name});
    for (const Segment& segment : task.segments) {
      Locks locks = 0;
      for (const std::string& name : segment.locks)
        locks |= Locks{1} << numbers.emplace(name, numbers.size()).first->second;
      use.stretches.push_back({segment.time, locks});
      use.all |= locks;
    }
  }
  find_groups();
}

void LockUse::find_groups() {
  for (std::size_t first = 0; first < uses_.size(); ++first) {
    if (groups_[first] >= 0 || uses_[first].all == 0) continue;
    Locks reached = uses_[first].all;
    for (Locks before = 0; std::exchange(before, reached) != reached;) {
      for (std::size_t other = first + 1; other < uses_.size(); ++other) {
        if ((uses_[other].all & reached) == 0) continue;
        reached |= uses_[other].all;
        groups_[other] = groups_[first] = static_cast<int>(first);
      }
    }
  }
}

LockUse::Locks LockUse::asked_within(const Use& use, Locks locks) {
  Locks asked = 0;
  Locks before = 0;
  for (const Stretch& stretch : use.stretches) {
    if ((before & stretch.locks & locks) != 0) asked |= stretch.locks & ~before;
    before = stretch.locks;
  }
  return asked;
}

LockUse::Locks LockUse::with_inner(Locks locks) const {
  for (Locks before = 0; std::exchange(before, locks) != locks;) {
    for (const Use& use : uses_) locks |= asked_within(use, locks);
  }
  return locks;
}

bool LockUse::has_nesting() const {
  return std::ranges::any_of(uses_, [](const Use& use) {
    return asked_within(use, use.all) != 0 ||
           std::ranges::any_of(use.stretches, [](const Stretch& part) { return (part.locks & (part.locks - 1)) != 0; });
  });
}

std::vector<std::string> LockUse::tasks_in_cycles() const {
  std::vector<std::string> names;
  for (const Use& use : uses_) {
    for (Locks rest = use.all; rest != 0; rest &= rest - 1) {
      const Locks lock = rest & ~(rest - 1);
      if ((with_inner(asked_within(use, lock)) & lock) == 0) continue;
      names.push_back(use.name);
      break;
    }
  }
  if (names.size() == 1) names.clear();  // a task's jobs run one at a time
  return names;
}

Nanoseconds LockUse::locked_time(std::size_t task) const {
  Nanoseconds time = 0;
  for (const Stretch& stretch : uses_[task].stretches) time += stretch.locks != 0 ? stretch.time : 0;
  return time;
}

Nanoseconds LockUse::longest_section(const Use& use, Locks locks, Nanoseconds context_switch) {
  Nanoseconds longest = 0;
  Nanoseconds section = 0;
  Locks before = 0;
  for (const Stretch& stretch : use.stretches) {
    // The switch to it may be under way, and each change of its locks may bring another.
    if ((std::exchange(before, stretch.locks) & stretch.locks & locks) == 0) section = context_switch;
    if ((stretch.locks & locks) != 0) longest = std::max(longest, section += stretch.time + context_switch);
  }
  return longest;
}

Nanoseconds LockUse::blocking(const std::vector<bool>& urgent, Locking protocol, Nanoseconds context_switch) const {
  Locks wanted = 0;
  for (std::size_t task = 0; task < uses_.size(); ++task) wanted |= urgent[task] ? uses_[task].all : 0;
  const auto sections = [&](Locks locks) {
    std::pair<Nanoseconds, Nanoseconds> longest_and_sum{0, 0};
    for (std::size_t task = 0; task < uses_.size(); ++task) {
      const Nanoseconds section = urgent[task] ? 0 : longest_section(uses_[task], locks, context_switch);
      longest_and_sum = {std::max(longest_and_sum.first, section), longest_and_sum.second + section};
    }
    return longest_and_sum;
  };
  if (protocol == Locking::ceiling) return sections(wanted).first;
  const Nanoseconds by_task = sections(with_inner(wanted)).second;
  if (has_nesting()) return by_task;
  Nanoseconds by_lock = 0;
  for (Locks rest = wanted; rest != 0; rest &= rest - 1) by_lock += sections(rest & ~(rest - 1)).first;
  return std::min(by_task, by_lock);
}

Nanoseconds LockUse::blocking_by_all_but(std::size_t task, Nanoseconds context_switch) const {
  Nanoseconds sum = 0;
  for (std::size_t other = 0; other < uses_.size(); ++other) {
    if (other != task && groups_[other] >= 0) sum += longest_section(uses_[other], uses_[other].all, context_switch);
  }
  return sum;
}

}  // namespace attensim
