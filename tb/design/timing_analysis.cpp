#include <attensim/bus/can_frame.hpp>
#include <attensim/bus/protocol.hpp>
#include <attensim/controller/latency.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/cpu/policy.hpp>
#include <attensim/design/timing_analysis.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>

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

/// One sender on a bus: a background message, or the frames of a loop's sample or command.
struct Sender {
  std::vector<Message> frames;
  Nanoseconds period;
  Nanoseconds jitter;
  bool in_loop;  ///< so one burst is over before the next is queued
};

/// A loop's samples and commands share its slots. They take turns, unless its watchdog lets two chains overlap.
std::int64_t frames_ahead(const Sender& sender, const std::vector<Sender>& senders) {
  const auto overlapping = std::ranges::find_if(senders, [&](const Sender& other) {
    return &other != &sender && other.jitter == never && other.frames.front().owner == sender.frames.front().owner;
  });
  return overlapping == senders.end() ? 0 : std::ssize(overlapping->frames);
}

std::vector<Bound> tdma_bounds(const BusConfig& bus, const std::vector<Sender>& senders,
                               const std::vector<Demand>& demands) {
  std::map<std::string, std::vector<Nanoseconds>> starts;
  for (std::size_t slot = 0; slot < bus.slots.size(); ++slot)
    starts[bus.slots[slot]].push_back(static_cast<Nanoseconds>(slot) * bus.slot);
  const Nanoseconds cycle = std::ssize(bus.slots) * bus.slot;

  std::vector<Bound> bounds;
  for (const Sender& sender : senders) {
    const std::vector<Nanoseconds>& own = starts[sender.frames.front().slot_owner()];
    for (std::int64_t part = 1; part <= std::ssize(sender.frames); ++part) {
      const Demand& frame = demands[bounds.size()];
      const auto service = [&](std::int64_t frames) {
        return analysis::longest_slot_wait(own, cycle, frames) + frame.cost;
      };
      bounds.push_back(sender.in_loop && sender.jitter != never
                           ? service(frames_ahead(sender, senders) + part)
                           : analysis::turn_taking_bound(frame, {service, std::ssize(own), cycle}));
    }
  }
  return bounds;
}

std::vector<Bound> turn_bounds(const std::vector<Sender>& senders, const std::vector<Demand>& demands) {
  std::vector<analysis::TurnTaker> takers;
  Nanoseconds round = 0;
  auto demand = demands.begin();
  for (const Sender& sender : senders) {
    const auto frames = std::ssize(sender.frames);
    takers.push_back({std::ranges::max(std::span(demand, frames), {}, &Demand::cost), frames});
    round += takers.back().longest.cost;
    demand += frames;
  }
  const std::vector<Bound> by_sender = analysis::round_robin_bounds(takers);

  std::vector<Bound> bounds;
  for (std::size_t i = 0; i < senders.size(); ++i) {
    // A loop has one burst queued at a time, whose frames each take at most a round, however busy the others are.
    for (std::int64_t part = 1; part <= std::ssize(senders[i].frames); ++part)
      bounds.push_back(senders[i].in_loop && senders[i].jitter != never ? part * round : by_sender[i]);
  }
  return bounds;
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
      if (settled) return std::move(bounds_);
    }
  }

 private:
  /// The least time between a loop's samples.
  [[nodiscard]] Nanoseconds sample_gap(std::size_t index) const {
    const LoopSpec& loop = scenario_.loops[index];
    const Nanoseconds watchdog = loop.config.placement.watchdog;
    const bool retries = watchdog > 0 && (loses_frames(scenario_.bus_of(loop)) || is_overtaken(index));
    const Nanoseconds guard =
        loop.config.guard_period > 0 ? law_context(loop.config, nullptr).delay + loop.config.guard_period : never;
    return std::min({loop.config.law.intervals.front(), retries ? watchdog : never, guard});
  }

  /// Whether the watchdog can start a second chain beside the first. Then jobs and commands bunch up in ways that
  /// jitter does not describe.
  [[nodiscard]] bool is_overtaken(std::size_t index) const {
    const Nanoseconds watchdog = scenario_.loops[index].config.placement.watchdog;
    return watchdog > 0 && bounds_.loops[index].total().value_or(never) > watchdog;
  }

  /// What a stage inherits from the stages before it.
  [[nodiscard]] Nanoseconds inherited_jitter(std::size_t index, Bound earlier) const {
    return is_overtaken(index) ? never : earlier.value_or(never);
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
        result.obstacle = fmt::format("loop {} takes its latency from the host's clock, which has no bound", task.name);
      add(task, sample_gap(i), delay.execution ? inherited_jitter(i, delay.sample_bus) : never);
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
      add(format.sample_frames(), 0, delay.sample_bus);
      add(format.command_frames(), inherited_jitter(i, delay.sample_bus + delay.cpu), delay.command_bus);
    }

    ResourceBounds result = bus_bounds(bus.config, senders);
    auto entry = result.entries.begin() + std::ssize(bus.messages);
    for (std::size_t stage = 0; stage < stages.size(); ++stage) {
      for (std::size_t part = 0; part < senders[bus.messages.size() + stage].frames.size(); ++part)
        widen(*stages[stage], entry++->response);
    }
    bounds_.buses[index] = std::move(result);
  }

  static ResourceBounds bus_bounds(const BusConfig& bus, const std::vector<Sender>& senders) {
    const auto protocol = make_protocol(bus);
    ResourceBounds result;
    std::vector<Demand> demands;
    for (const Sender& sender : senders) {
      for (const Message& frame : sender.frames) {
        const auto rank =
            static_cast<std::int64_t>(is_can(bus) ? can::Identifier{frame.id, frame.extended}.rank() : frame.id);
        demands.push_back({.cost = protocol->worst_cost(frame).duration,
                           .period = sender.period,
                           .jitter = sender.jitter,
                           .urgency = rank});
        result.entries.push_back({.name = frame.name,
                                  .deadline = sender.in_loop ? never : frame.timing.relative_deadline() - sender.jitter,
                                  .soft = frame.soft_deadline || sender.in_loop});
      }
    }
    result.load = load_of(demands);

    if (bus.faults.error_rate > 0) {
      result.obstacle = "error frames come at random, so a frame may be sent any number of times";
      return result;
    }
    const bool takes_turns = bus.protocol == "on_chip" && bus.arbitration == Arbitration::round_robin;
    const std::vector<Bound> responses =
        bus.protocol == "tdma" ? tdma_bounds(bus, senders, demands)
        : takes_turns          ? turn_bounds(senders, demands)
                      : analysis::non_preemptive_priority_bounds(demands, is_can(bus) ? time_for(1, bus.bitrate) : 1);
    for (std::size_t i = 0; i < responses.size(); ++i) result.entries[i].response = responses[i];
    return result;
  }

  const Scenario& scenario_;
  TimingBounds bounds_;
};

}  // namespace

Bound LoopDelay::total() const { return sample_bus + cpu + command_bus; }

bool loses_frames(const BusConfig* bus) { return bus != nullptr && bus->faults.lose_frames(); }

TimingBounds analyse_timing(const Scenario& scenario) { return HolisticAnalysis(scenario).run(); }

}  // namespace attensim
