#include <attensim/cpu/policy.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/keywords.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

void declare_task(Keys& keys, Task& task, const CpuSpec& cpu) {
  declare_timing(keys, task.timing);
  keys.add("wcet", as::positive_time(task.wcet), "The longest execution time").needed("1 ms");
  keys.add("bcet", as::positive_time(task.bcet), "Execution times are uniform from this to the wcet")
      .by_default("the wcet", [&] { task.bcet = task.wcet; })
      .then([&](const Field& bcet) {
        if (task.bcet > task.wcet) bcet.fail(fmt::format("must not exceed the wcet of {}", format_time(task.wcet)));
      });
  declare_priority(keys, task.priority);
  keys.add("blocking", as::time(task.blocking), "Time lost to locks; only the analysis uses it");
  keys.add("on_miss", as::choice(task.on_miss, keywords::miss_policies), "What follows when a job misses its deadline")
      .by_default("the CPU's", [&] { task.on_miss = cpu.on_miss; });
}

}  // namespace

Key& declare_priority(Keys& keys, int& priority) {
  return keys
      .add("priority", as::integer(priority, -1'000'000'000, 1'000'000'000),
           "Under fixed_priority; smaller is more urgent")
      .by_default("none, but it is needed if the CPU is shared");
}

void declare_cpu(Keys& keys, CpuSpec& cpu) {
  CpuConfig& config = cpu.config;
  const auto task_keys = [&](Keys& inner, Task& task) { declare_task(inner, task, cpu); };

  keys.add("clock", as::frequency(config.clock), "It times control jobs; tasks give their own times")
      .by_default("the core's usual clock", [&] { config.clock = keywords::cores.at(config.core); })
      .read_last();
  keys.add("core", as::keyword(config.core, keywords::cores.names()), "The processor that control jobs are timed for");
  keys.add("policy", as::keyword(config.policy, scheduling_policies().names()), "Which job runs next");
  keys.add("preemptive", as::boolean(config.preemptive), "Whether a more urgent job interrupts the one that runs");
  keys.add("context_switch", as::time(config.context_switch), "Spent each time a job starts or resumes");
  keys.add("on_miss", as::choice(cpu.on_miss, keywords::miss_policies),
           "What follows when a task's job misses its deadline")
      .written_if(false);  // each task has its own
  keys.add("tasks", as::named(cpu.tasks, &Task::name, task_keys), "Periodic tasks, by name");
}

}  // namespace attensim
