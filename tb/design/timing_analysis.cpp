#include <attensim/bus/protocol.hpp>
#include <attensim/controller/latency.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/cpu/policy.hpp>
#include <attensim/design/timing_analysis.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

using analysis::Bound;
using analysis::Demand;

Bound operator+(Bound a, Bound b) { return a && b && *a + *b < never ? Bound(*a + *b) : std::nullopt; }

double load_of(const std::vector<Demand>& demands) {
  double load = 0;
  for (const Demand& demand : demands) load += static_cast<double>(demand.cost) / static_cast<double>(demand.period);
  return load;
}

ResourceBounds bus_bounds(const BusConfig& bus, const std::vector<Sender>& senders) {
  const auto protocol = make_protocol(bus);
  const Traffic traffic = protocol->traffic_of(senders);
  const TrafficBounds found = protocol->analyse(traffic);
  ResourceBounds result{.entries = {}, .load = load_of(traffic.demands), .obstacle = found.obstacle};
  for (const Sender& sender : senders) {
    for (const Message& frame : sender.frames) {
      result.entries.push_back({.name = frame.name,
                                .deadline = sender.in_loop ? never : frame.timing.relative_deadline() - sender.jitter,
                                .soft = frame.soft_deadline || sender.in_loop});
    }
  }
  for (std::size_t i = 0; i < found.responses.size(); ++i) result.entries[i].response = found.responses[i];
  return result;
}

/// The least time between two references that wake the loop.
Nanoseconds set_point_gap(const LoopConfig& loop) {
  const std::vector<SetPoint>& points = loop.reference.set_points;
  Nanoseconds gap = never;
  for (std::size_t k = 1; k < points.size() && is_woken_by_reference(loop); ++k) {
    if (points[k - 1].at > 0) gap = std::min(gap, points[k].at - points[k - 1].at);
  }
  return gap;
}

bool has_timer(const LoopConfig& loop) { return loop.placement.trigger == Trigger::timer; }

/// A job takes the newest sample that has surely arrived by its release.
void add_wait_for_timer(const LoopConfig& loop, LoopDelay& delay) {
  if (!has_timer(loop) || !delay.sample_bus) return;
  const Nanoseconds period = loop.law.intervals.front();
  const Nanoseconds arrival = loop.placement.sensor_time + *delay.sample_bus;
  if (arrival > 0) delay.nodes += ((loop.placement.sensor_lead - arrival) % period + period) % period;
}

class HolisticAnalysis {
 public:
  explicit HolisticAnalysis(const Scenario& scenario) : scenario_(scenario) {
    bounds_.cpus.resize(scenario.cpus.size());
    bounds_.buses.resize(scenario.buses.size());
    bounds_.loops.resize(scenario.loops.size());
    for (std::size_t i = 0; i < scenario.loops.size(); ++i) {
      const LoopSpec& loop = scenario.loops[i];
      bounds_.loops[i].execution = LatencyModel(loop.config, scenario.cpu_of(loop)).bound();
      bounds_.loops[i].nodes = loop.config.placement.sensor_time + loop.config.placement.actuator_time;
      set_point_gaps_.push_back(set_point_gap(loop.config));
    }
  }

  TimingBounds run() {
    // Jitter only grows from round to round. A chain that is still growing after this many will not stop.
    constexpr int patience = 30;
    for (int round = 0;; ++round) {
      const std::vector<LoopDelay> before = bounds_.loops;
      for (std::size_t i = 0; i < scenario_.buses.size(); ++i) analyse_bus(i);
      for (std::size_t i = 0; i < scenario_.cpus.size(); ++i) analyse_cpu(i);
      bool settled = true;
      for (std::size_t i = 0; i < before.size(); ++i) {
        LoopDelay& delay = bounds_.loops[i];
        if (std::tie(delay.sample_bus, delay.cpu, delay.command_bus) ==
            std::tie(before[i].sample_bus, before[i].cpu, before[i].command_bus))
          continue;
        settled = false;
        if (round >= patience) delay.cpu = std::nullopt;
      }
      if (settled) break;
    }
    for (std::size_t i = 0; i < scenario_.loops.size(); ++i)
      add_wait_for_timer(scenario_.loops[i].config, bounds_.loops[i]);
    return std::move(bounds_);
  }

 private:
  /// The least time between a loop's samples.
  [[nodiscard]] Nanoseconds sample_gap(std::size_t index) const {
    const LoopSpec& loop = scenario_.loops[index];
    const Nanoseconds watchdog = loop.config.placement.watchdog;
    if (runs_free(loop.config)) return loop.config.law.intervals.front();
    const bool retries = watchdog > 0 && (loses_frames(scenario_.bus_of(loop)) || is_overtaken(index));
    const Nanoseconds guard =
        loop.config.guard_period > 0 ? law_context(loop.config, nullptr).delay + loop.config.guard_period : never;
    const Nanoseconds gap = std::min({loop.config.law.intervals.front(), retries ? watchdog : never, guard});
    const Nanoseconds other = set_point_gaps_[index];
    return other == never
               ? gap
               : std::max<Nanoseconds>(std::llround(1e9 / (1 / to_seconds(gap) + 1 / to_seconds(other))) - 1, 1);
  }

  /// A new reference may add a sample right after another. That is one more in any window, as under a jitter of one
  /// gap.
  [[nodiscard]] Nanoseconds sample_jitter(std::size_t index) const {
    return is_woken_by_reference(scenario_.loops[index].config) ? sample_gap(index) : 0;
  }

  /// Whether the watchdog can start a second chain beside the first. Then jobs and commands bunch up in ways that
  /// jitter does not describe.
  [[nodiscard]] bool is_overtaken(std::size_t index) const {
    const LoopConfig& loop = scenario_.loops[index].config;
    const LoopDelay& delay = bounds_.loops[index];
    if (has_timer(loop)) return false;
    const Nanoseconds patience = runs_free(loop) ? loop.law.intervals.front() : loop.placement.watchdog;
    return patience > 0 && delay.total().value_or(never) - loop.placement.actuator_time > patience;
  }

  /// What a stage inherits from the stages before it.
  [[nodiscard]] Nanoseconds inherited_jitter(std::size_t index, Bound earlier) const {
    return is_overtaken(index) ? never : (earlier + sample_jitter(index)).value_or(never);
  }

  static void widen(Bound& bound, Bound found) { bound = bound && found ? std::max(bound, found) : std::nullopt; }

  void analyse_cpu(std::size_t index) {
    const CpuSpec& cpu = scenario_.cpus[index];
    const SchedulingPolicy policy = scheduling_policies().at(cpu.config.policy);
    // A job pays for its own start and, with preemption, for the return to the job that it interrupts.
    const Nanoseconds switching = cpu.config.context_switch * (cpu.config.preemptive ? 2 : 1);
    ResourceBounds result;
    std::vector<Demand> demands;
    const auto add = [&](const Task& task, Nanoseconds period, Nanoseconds inherited) {
      // A control job's deadline counts from its actual release, so it may be as early as the nominal one allows.
      const Nanoseconds deadline = task.timing.relative_deadline();
      demands.push_back({std::max<Nanoseconds>(task.wcet + switching, 1), period,
                         std::max(task.timing.jitter, inherited), deadline, task.blocking, policy.urgency(task, 0)});
      result.entries.push_back({.name = task.name, .deadline = deadline - task.timing.jitter});
    };
    for (const Task& task : cpu.tasks) add(task, task.timing.period, 0);
    std::vector<std::size_t> loops;
    for (std::size_t i = 0; i < scenario_.loops.size(); ++i) {
      if (scenario_.loops[i].cpu != cpu.name) continue;
      loops.push_back(i);
      const LoopDelay& delay = bounds_.loops[i];
      Task task = control_task(scenario_.loops[i].config);
      task.wcet = delay.execution.value_or(0);
      if (!delay.execution)
        result.obstacle = fmt::format(
            "loop {} takes its latency from {}, which has no bound", task.name,
            scenario_.loops[i].config.latency.kind == Latency::Kind::measured ? "the host's clock" : "its own code");
      const Nanoseconds jitter = has_timer(scenario_.loops[i].config) ? 0 : inherited_jitter(i, delay.sample_bus);
      add(task, sample_gap(i), delay.execution ? jitter : never);
    }

    const std::vector<Bound> responses = !policy.is_static       ? analysis::edf_bounds(demands, cpu.config.preemptive)
                                         : cpu.config.preemptive ? analysis::preemptive_priority_bounds(demands)
                                                                 : analysis::non_preemptive_priority_bounds(demands, 1);
    for (std::size_t i = 0; i < responses.size(); ++i) result.entries[i].response = responses[i];
    for (std::size_t i = 0; i < loops.size(); ++i) widen(bounds_.loops[loops[i]].cpu, responses[cpu.tasks.size() + i]);
    result.load = load_of(demands);
    bounds_.cpus[index] = std::move(result);
  }

  void analyse_bus(std::size_t index) {
    const BusSpec& bus = scenario_.buses[index];
    std::vector<Sender> senders;
    std::vector<Bound*> stages;
    for (const Message& message : bus.messages)
      senders.push_back({{message}, message.timing.period, message.timing.jitter, false});
    for (std::size_t i = 0; i < scenario_.loops.size(); ++i) {
      if (scenario_.loops[i].bus != bus.name) continue;
      LoopDelay& delay = bounds_.loops[i];
      const LoopFormat format = loop_format(scenario_.loops[i].config, &bus.config);
      const auto add = [&](std::span<const Message> frames, Bound earlier, Bound& stage) {
        senders.push_back({{frames.begin(), frames.end()}, sample_gap(i), earlier.value_or(never), true});
        stages.push_back(&stage);
      };
      add(format.sample_frames(), sample_jitter(i), delay.sample_bus);
      // There are no more wakes than samples, so one is counted with each command.
      const Bound earlier = has_timer(scenario_.loops[i].config) ? delay.cpu : delay.sample_bus + delay.cpu;
      add(format.controller_frames(), inherited_jitter(i, earlier), delay.command_bus);
    }

    ResourceBounds result = bus_bounds(bus.config, senders);
    auto entry = result.entries.begin() + std::ssize(bus.messages);
    for (std::size_t stage = 0; stage < stages.size(); ++stage) {
      for (std::size_t part = 0; part < senders[bus.messages.size() + stage].frames.size(); ++part)
        widen(*stages[stage], entry++->response);
    }
    bounds_.buses[index] = std::move(result);
  }

  const Scenario& scenario_;
  TimingBounds bounds_;
  std::vector<Nanoseconds> set_point_gaps_;
};

}  // namespace

Bound LoopDelay::total() const { return sample_bus + cpu + command_bus + nodes; }

LoopTiming timing_of(const Scenario& scenario, const LoopSpec& loop, const LoopDelay& delay) {
  const Placement& placement = loop.config.placement;
  const Latency::Kind latency = loop.config.latency.kind;
  const bool is_constant = latency == Latency::Kind::fixed || latency == Latency::Kind::counted;
  const Nanoseconds execution = is_constant ? delay.execution.value_or(0) : 0;
  const Nanoseconds held_back = law_context(loop.config, nullptr).delay;
  const Nanoseconds least = std::max(placement.sensor_time + execution + placement.actuator_time, held_back);
  if (!delay.total()) return {.least_delay = least, .is_bounded = false};
  return {polls_sensor(loop.config, scenario.bus_of(loop)) ? *delay.cpu - execution : 0, least,
          std::max(*delay.total(), least)};
}

bool loses_frames(const BusConfig* bus) { return bus != nullptr && bus->faults.lose_frames(); }

TimingBounds analyse_timing(const Scenario& scenario) { return HolisticAnalysis(scenario).run(); }

}  // namespace attensim
