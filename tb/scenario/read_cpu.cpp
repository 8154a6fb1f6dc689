#include <attensim/cpu/policy.hpp>
#include <attensim/scenario/keywords.hpp>
#include <attensim/scenario/readers.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

Task read_task(const Field& field, MissPolicy on_miss) {
  field.allow_keys(
      {"period", "wcet", "bcet", "priority", "offset", "deadline", "jitter", "start", "stop", "blocking", "on_miss"});
  Task task{.name = field.key(), .priority = read_priority(field["priority"]), .timing = read_timing(field)};
  task.wcet = field["wcet"].required("1 ms").positive_time();
  task.bcet = field["bcet"] ? field["bcet"].positive_time() : task.wcet;
  if (task.bcet > task.wcet) field["bcet"].fail(fmt::format("must not exceed the wcet of {}", format_time(task.wcet)));
  if (const Field blocking = field["blocking"]) task.blocking = blocking.time();
  task.on_miss = field["on_miss"] ? field["on_miss"].choice(keywords::miss_policies) : on_miss;
  return task;
}

}  // namespace

Timing read_timing(const Field& field) {
  Timing timing{.period = field["period"].required("10 ms").positive_time()};
  timing.deadline = field["deadline"] ? field["deadline"].positive_time() : timing.period;
  if (const Field offset = field["offset"]) timing.offset = offset.time();
  if (const Field start = field["start"]) timing.offset += start.time();
  if (const Field jitter = field["jitter"]) timing.jitter = jitter.time();
  if (const Field stop = field["stop"]) {
    timing.stop = stop.time();
    if (timing.stop <= timing.offset)
      stop.fail(fmt::format("must be after the first release, at {}", format_time(timing.offset)));
  }
  return timing;
}

int read_priority(const Field& field) {
  return field ? static_cast<int>(field.integer(-1'000'000'000, 1'000'000'000)) : 0;
}

CpuSpec read_cpu(const Field& field) {
  field.allow_keys({"clock", "core", "policy", "preemptive", "context_switch", "on_miss", "tasks"});
  CpuSpec cpu{.name = field.key()};
  CpuConfig& config = cpu.config;
  if (const Field core = field["core"]) config.core = core.keyword(keywords::cores.names());
  config.clock = field["clock"] ? field["clock"].parsed(parse_frequency) : keywords::cores.at(config.core);
  if (const Field policy = field["policy"]) config.policy = policy.keyword(scheduling_policies().names());
  if (const Field preemptive = field["preemptive"]) config.preemptive = preemptive.boolean();
  if (const Field cost = field["context_switch"]) config.context_switch = cost.time();
  const MissPolicy on_miss = field["on_miss"] ? field["on_miss"].choice(keywords::miss_policies) : MissPolicy::run_on;
  for (const Field& task : field["tasks"].named_entries()) cpu.tasks.push_back(read_task(task, on_miss));
  return cpu;
}

}  // namespace attensim
