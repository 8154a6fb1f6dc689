#pragma once

#include <attensim/analysis/response_time.hpp>

// Global scheduling on several cores.
namespace attensim::analysis {

struct GlobalTask {
  Demand demand;           ///< without context switches
  std::uint64_t cores;     ///< a bit for each that it may run on
  int lock_group = -1;     ///< the same for tasks that can wait for each other, however indirectly
  Nanoseconds locked = 0;  ///< how much of its cost it spends with locks
  int lock_events = 0;     ///< how often a job changes the locks that it has
};

struct GlobalRules {
  bool by_deadline;
  bool preemptive;
  bool holders_are_urgent;  ///< whoever has a lock is as urgent as any job that waits for it
  Nanoseconds context_switch;
};

/// A job waits only while all its cores run other work, or while the holder of its lock runs. This bounds that work as
/// Bertogna and Cirinei (2007) do, over a task's whole busy period as in Guan et al. (2009), and on subsets of its
/// cores as in Gujarati et al. (2013). It is safe, and not exact.
std::vector<Bound> global_bounds(std::span<const GlobalTask> tasks, const GlobalRules& rules);

}  // namespace attensim::analysis
