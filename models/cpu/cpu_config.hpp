#pragma once

#include <attensim/kernel/releases.hpp>

#include <string>
#include <vector>

namespace attensim {

/// What becomes of a job that misses its deadline.
enum class MissPolicy {
  run_on,
  abort,
  skip_next  ///< it runs on, and the task's next release is left out
};

/// How urgent a job is while it has a lock.
enum class Locking {
  none,         ///< as ever
  inheritance,  ///< as the most urgent job that waits for it
  ceiling       ///< as the most urgent task that ever takes it, as in OSEK; for fixed priorities
};

inline constexpr int most_cores = 64;
inline constexpr std::size_t most_locks = 64;

/// A part of a job. It starts when all its locks are free, and keeps those that the next segment has too.
struct Segment {
  Nanoseconds time = 0;
  std::vector<std::string> locks{};
};

struct Task {
  std::string name;
  int priority = 0;  ///< smaller is more urgent
  Timing timing{};
  Nanoseconds wcet = 0;
  Nanoseconds bcet = 0;      ///< execution times are uniform from here to wcet; 0 for always wcet
  Nanoseconds blocking = 0;  ///< time lost to locks held by less urgent tasks; only the analysis uses it
  MissPolicy on_miss = MissPolicy::run_on;
  std::vector<Segment> segments{};  ///< they share a job's execution time in proportion to their own
  std::vector<int> affinity{};      ///< the cores that it may run on; empty for all

  [[nodiscard]] Nanoseconds segment_time() const {
    Nanoseconds time = 0;
    for (const Segment& segment : segments) time += segment.time;
    return time;
  }
  [[nodiscard]] bool takes_locks() const {
    return std::ranges::any_of(segments, [](const Segment& segment) { return !segment.locks.empty(); });
  }
};

struct CpuConfig {
  double clock = 1e9;                     ///< Hz
  std::string core = "generic";           ///< generic, cortex-m4f or cortex-m7
  std::string policy = "fixed_priority";  ///< fixed_priority, rate_monotonic, deadline_monotonic or edf
  bool preemptive = true;
  Nanoseconds context_switch = 0;  ///< spent each time a job starts or resumes
  int cores = 1;                   ///< the most urgent jobs run, on whichever of them they may
  Locking locking = Locking::inheritance;
};

/// A bit for each core.
using CoreSet = std::uint64_t;

inline CoreSet all_cores(const CpuConfig& cpu) { return ~CoreSet{0} >> (most_cores - cpu.cores); }

/// Those of its affinity that the CPU has.
inline CoreSet cores_of(const Task& task, const CpuConfig& cpu) {
  CoreSet cores = task.affinity.empty() ? all_cores(cpu) : 0;
  for (const int core : task.affinity) cores |= core >= 0 && core < cpu.cores ? CoreSet{1} << core : 0;
  return cores;
}

}  // namespace attensim
