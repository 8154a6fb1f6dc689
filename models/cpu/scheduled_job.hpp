#pragma once

#include <attensim/cpu/cpu.hpp>

namespace attensim {

/// A bit for each lock of a CPU.
using LockSet = std::uint64_t;

/// What a Cpu knows of a job, from its release to its end.
struct ScheduledJob {
  std::int64_t urgency;  ///< smaller goes first
  Nanoseconds release;
  std::uint64_t serial;
  JobExtension* request;
  tlm::tlm_generic_payload* payload;
  int initiator;
  CoreSet allowed;
  Nanoseconds left;  ///< of its segment
  bool has_begun;    ///< or has no body

  int core = -1;  ///< on which it has last run
  std::uint64_t chosen_in = 0;
  /// A task's jobs run one at a time, so those that wait for each other form a list.
  ScheduledJob* earlier = nullptr;
  ScheduledJob* later = nullptr;
  std::optional<std::multimap<Nanoseconds, ScheduledJob*>::iterator> abort_entry{};

  std::size_t segments_begun = 0;
  Nanoseconds stated_so_far = 0;  ///< the times of those segments, as the task states them
  LockSet needed = 0;             ///< in this segment
  LockSet held = 0;
  bool is_at_ceiling = false;

  [[nodiscard]] const Task& task() const { return *request->task; }

  [[nodiscard]] bool precedes(const ScheduledJob& other) const {
    if (urgency != other.urgency) return urgency < other.urgency;
    if (is_at_ceiling != other.is_at_ceiling) return is_at_ceiling;
    if (release != other.release) return release < other.release;
    if (&task() != &other.task()) return task().name < other.task().name;
    return serial < other.serial;
  }
};

}  // namespace attensim
