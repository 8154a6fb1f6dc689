#include <attensim/cpu/policy.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/keywords.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

Value as_locks(std::vector<std::string>& locks) {
  const auto read = [&](const Field& field) {
    for (const Field& item : field.items()) as::name(locks.emplace_back()).read(item);
  };
  return {read, [&] { return locks.size() > 1 ? Json(locks)
                             : locks.empty()  ? Json()
                                              : Json(locks.front()); },
          [] { return json_schema::list(json_schema::text()); }};
}

void declare_segment(Keys& keys, Segment& segment) {
  keys.add("time", as_interval(segment.time), "Its part of the wcet").needed("1 ms");
  keys.add("lock", limited(as_locks(segment.locks), most_locks),
           "One, or a list; those that the next segment has too are kept");
}

void check_locks(const Field& map, const CpuSpec& cpu) {
  std::set<std::string_view> locks;
  for (const Task& task : cpu.tasks) {
    for (const Segment& segment : task.segments) locks.insert(segment.locks.begin(), segment.locks.end());
  }
  check_count(map["tasks"], std::ssize(locks), "locks", most_locks);
  if (cpu.config.locking == Locking::ceiling && !scheduling_policies().at(cpu.config.policy).is_static)
    map["locking"].fail(
        fmt::format("a ceiling needs fixed priorities, which {} does not have; use inheritance", cpu.config.policy));
}

void declare_task(Keys& keys, Task& task, const CpuSpec& cpu) {
  declare_timing(keys, task.timing);
  keys.add("segments", limited(as::list(task.segments, declare_segment), 256),
           "In place of wcet: a job's parts, and their locks");
  keys.add("wcet", as::positive_time(task.wcet), "The longest execution time")
      .needed_if([&] { return task.segments.empty(); }, "1 ms")
      .by_default("the sum of the segments", [&] { task.wcet = task.segment_time(); })
      .then([&](const Field& wcet) {
        if (!task.segments.empty() && task.wcet != task.segment_time())
          wcet.fail(fmt::format("the segments take {}; leave this key out", format_time(task.segment_time())));
      })
      .written_if(task.segments.empty());
  keys.add("bcet", as::positive_time(task.bcet), "Execution times are uniform from this to the wcet")
      .by_default("the wcet", [&] { task.bcet = task.wcet; })
      .then([&](const Field& bcet) {
        if (task.bcet > task.wcet) bcet.fail(fmt::format("must not exceed the wcet of {}", format_time(task.wcet)));
      });
  declare_priority(keys, task.priority);
  declare_affinity(keys, task.affinity, [&] { return cpu.config.cores; });
  keys.add("blocking", as::time(task.blocking),
           "Time lost to locks that no segments describe; only the analysis uses it");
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

Key& declare_affinity(Keys& keys, std::vector<int>& affinity, std::function<int()> cores) {
  return keys.add("affinity", as::integers(affinity, 0, most_cores - 1), "The cores that it may run on, from 0")
      .by_default("all")
      .then([&affinity, count = std::move(cores)](const Field& field) {
        if (affinity.empty()) field.fail("name a core, or leave this key out for all");
        if (const int core = std::ranges::max(affinity); core >= count())
          field.fail(fmt::format("there is no core {}: the CPU has {}, counted from 0", core, count()));
      });
}

void declare_cpu(Keys& keys, CpuSpec& cpu) {
  CpuConfig& config = cpu.config;
  const auto task_keys = [&](Keys& inner, Task& task) { declare_task(inner, task, cpu); };

  keys.add("clock", as::frequency(config.clock), "It times control jobs; tasks give their own times")
      .by_default("the core's usual clock", [&] { config.clock = keywords::cores.at(config.core); })
      .read_last();
  keys.add("core", as::keyword(config.core, keywords::cores.names()), "The processor that control jobs are timed for");
  keys.add("cores", as::integer(config.cores, 1, most_cores), "The most urgent jobs run, on whichever cores they may");
  keys.add("locking", as::choice(config.locking, keywords::lockings), "How urgent a job is while it has a lock");
  keys.add("policy", as::keyword(config.policy, scheduling_policies().names()), "Which job runs next");
  keys.add("preemptive", as::boolean(config.preemptive), "Whether a more urgent job interrupts the one that runs");
  keys.add("context_switch", as::time(config.context_switch), "Spent each time a job starts or resumes");
  keys.add("on_miss", as::choice(cpu.on_miss, keywords::miss_policies),
           "What follows when a task's job misses its deadline")
      .written_if(false);  // each task has its own
  keys.add("tasks", as::named(cpu.tasks, &Task::name, task_keys), "Periodic tasks, by name");
  keys.finally([&](const Field& map) { check_locks(map, cpu); });
}

}  // namespace attensim
