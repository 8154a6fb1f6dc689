#pragma once

#include <attensim/kernel/releases.hpp>

#include <string>

namespace attensim {

/// What becomes of a job that misses its deadline.
enum class MissPolicy {
  run_on,
  abort,
  skip_next  ///< it runs on, and the task's next release is left out
};

struct Task {
  std::string name;
  int priority = 0;  ///< smaller is more urgent
  Timing timing{};
  Nanoseconds wcet = 0;
  Nanoseconds bcet = 0;      ///< execution times are uniform from here to wcet; 0 for always wcet
  Nanoseconds blocking = 0;  ///< time lost to locks held by less urgent tasks; only the analysis uses it
  MissPolicy on_miss = MissPolicy::run_on;
};

struct CpuConfig {
  double clock = 1e9;                     ///< Hz
  std::string core = "generic";           ///< generic, cortex-m4f or cortex-m7
  std::string policy = "fixed_priority";  ///< fixed_priority, rate_monotonic, deadline_monotonic or edf
  bool preemptive = true;
  Nanoseconds context_switch = 0;  ///< spent each time a job starts or resumes
};

}  // namespace attensim
