#include <attensim/cpu/policy.hpp>

namespace attensim {

const Registry<SchedulingPolicy>& scheduling_policies() {
  static const Registry<SchedulingPolicy> registry{
      {"fixed_priority", {[](const Task& task, Nanoseconds) -> std::int64_t { return task.priority; }, true}},
      {"rate_monotonic", {[](const Task& task, Nanoseconds) { return task.timing.period; }, true}},
      {"deadline_monotonic", {[](const Task& task, Nanoseconds) { return task.timing.relative_deadline(); }, true}},
      {"edf", {[](const Task&, Nanoseconds deadline) { return deadline; }, false}},
  };
  return registry;
}

}  // namespace attensim
