#pragma once

#include <attensim/core/registry.hpp>
#include <attensim/cpu/cpu_config.hpp>

namespace attensim {

struct SchedulingPolicy {
  /// The job with the smallest value runs.
  std::int64_t (*urgency)(const Task& task, Nanoseconds absolute_deadline);
  /// All jobs of a task are equally urgent.
  bool is_static;
};

const Registry<SchedulingPolicy>& scheduling_policies();

}  // namespace attensim
