#include <attensim/bus/protocol.hpp>
#include <attensim/controller/latency.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/cpu/cpu_analysis.hpp>
#include <attensim/design/timing_analysis.hpp>
#include <attensim/io/text.hpp>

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
  ResourceBounds result{
      .entries = {}, .load = found.load.value_or(load_of(traffic.demands)), .obstacle = found.obstacle};
  for (const Sender& sender : senders) {
    for (const Message& frame : sender.frames) {
      result.entries.push_back({.name = frame.name,
                                .deadline = sender.in_loop || frame.timing.deadline == never
                                                ? never
                                                : frame.timing.relative_deadline() - sender.jitter,
                                .soft = frame.soft_deadline || sender.in_loop});
    }
  }
  for (std::size_t i = 0; i < found.responses.size(); ++i) result.entries[i].response = found.responses[i];
  for (std::size_t i = 0; i < found.overflows.size(); ++i) result.entries[i].overflows = found.overflows[i];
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
  if (const ClockError clocks = clock_error(loop.placement.drift, 0); clocks.rate > 0) {
    delay.nodes += period + clocks.in_hold(period);  // the sensor slides through every phase
  } else if (arrival > 0) {
    delay.nodes += ((loop.placement.sensor_lead - arrival) % period + period) % period;
  }
}

/// One of a loop's messages on one bus, and the longest that a frame of it takes there.
struct Stage {
  Leg leg;
  Bound response = 0;
};

/// From the sender's queue to the receiver, or only as far as a stage.
Bound way_time(const std::vector<Stage>& stages, Leg::Kind kind, const Stage* until = nullptr) {
  Bound time = 0;
  for (const Stage& stage : stages) {
    if (&stage == until) break;
    const bool leads_wake = kind == Leg::Kind::wake && stage.leg.kind == Leg::Kind::command && !stage.leg.is_relayed;
    if (stage.leg.kind == kind || leads_wake) time = time + stage.leg.delay + stage.response;
  }
  return time;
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
      if (loop.config.placement.compensation == Compensation::predict)
        bounds_.loops[i].clocks = clock_error(loop.config.placement.drift, 0).skew;
      std::vector<Stage>& stages = stages_.emplace_back();
      if (loop.bus.empty()) continue;
      const LoopFormat format = loop_format(loop.config, scenario.wiring_of(loop));
      for (const Leg& leg : format.legs()) {
        stages.push_back({leg});
        if (scenario.buses[leg.bus].config.faults.lose_frames())
          bounds_.loops[i].lossy_bus = scenario.buses[leg.bus].name;
      }
    }
  }

  TimingBounds run() {
    // Jitter only grows from round to round. A chain that is still growing after this many will not stop.
    constexpr int patience = 30;
    for (int round = 0;; ++round) {
      changed_.assign(scenario_.loops.size(), false);
      for (std::size_t i = 0; i < scenario_.buses.size(); ++i) analyse_bus(i);
      for (std::size_t i = 0; i < scenario_.cpus.size(); ++i) analyse_cpu(i);
      if (std::ranges::count(changed_, true) == 0) break;
      for (std::size_t i = 0; i < changed_.size() && round >= patience; ++i) {
        if (changed_[i]) bounds_.loops[i].cpu = std::nullopt;
      }
    }
    for (std::size_t i = 0; i < scenario_.loops.size(); ++i) {
      if (!stages_[i].empty()) bounds_.loops[i].slowest_bus = scenario_.buses[slowest_stage(i).leg.bus].name;
      note_held_samples(i);
      add_wait_for_timer(scenario_.loops[i].config, bounds_.loops[i]);
    }
    return std::move(bounds_);
  }

 private:
  /// A stage without a bound takes the bounds of the others with it, so the blame goes to one that has a cause.
  [[nodiscard]] const Stage& slowest_stage(std::size_t index) const {
    return *std::ranges::max_element(stages_[index], {}, [&](const Stage& stage) {
      const ResourceBounds& bus = bounds_.buses[stage.leg.bus];
      return std::pair(stage.response.value_or(never), !bus.obstacle.empty() || bus.load > 1);
    });
  }

  /// A sensor puts a sample off while the last one waits for the bus, and a timer's job then reads an older one.
  void note_held_samples(std::size_t index) {
    if (!has_timer(scenario_.loops[index].config) || stages_[index].empty()) return;
    const Stage& first = stages_[index].front();  // the sensor's own
    if (!first.response || *first.response <= sample_gap(index)) return;
    bounds_.loops[index].sample_bus = std::nullopt;
    bounds_.loops[index].overtaken_on = "bus " + scenario_.buses[first.leg.bus].name;
  }

  /// The least time that a sensor's timer can take for that.
  [[nodiscard]] Nanoseconds at_soonest(std::size_t index, Nanoseconds span) const {
    return std::max<Nanoseconds>(span - clock_error(scenario_.loops[index].config.placement.drift, 0).in_hold(span), 1);
  }

  /// The least time between a loop's samples.
  [[nodiscard]] Nanoseconds sample_gap(std::size_t index) const { return at_soonest(index, nominal_gap(index)); }

  [[nodiscard]] Nanoseconds nominal_gap(std::size_t index) const {
    const LoopSpec& loop = scenario_.loops[index];
    const Nanoseconds watchdog = loop.config.placement.watchdog;
    if (runs_free(loop.config)) return loop.config.law.intervals.front();
    const bool retries = watchdog > 0 && (!bounds_.loops[index].lossy_bus.empty() || is_overtaken(index));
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
    // Only an echo has the sensor wait for the actuator.
    const bool has_echo =
        std::ranges::any_of(stages_[index], [](const Stage& stage) { return stage.leg.kind == Leg::Kind::echo; });
    const Nanoseconds unseen = delay.clocks + (has_echo ? 0 : loop.placement.actuator_time) +
                               (runs_free(loop) ? loop.placement.sensor_time : 0);
    return patience > 0 && delay.total().value_or(never) - unseen > at_soonest(index, patience);
  }

  /// What a stage inherits from the stages before it.
  [[nodiscard]] Nanoseconds inherited_jitter(std::size_t index, Bound earlier) const {
    return is_overtaken(index) ? never : (earlier + sample_jitter(index)).value_or(never);
  }

  void widen(std::size_t loop, Bound& bound, Bound found) {
    const Bound wider = bound && found ? std::max(bound, found) : std::nullopt;
    if (std::exchange(bound, wider) != wider) changed_[loop] = true;
  }

  /// Once chains overlap all their stages lose their bounds, so the cause must be noted first.
  void note_overtaking() {
    for (std::size_t i = 0; i < scenario_.loops.size(); ++i) {
      LoopDelay& delay = bounds_.loops[i];
      if (!delay.overtaken_on.empty() || !delay.total() || !is_overtaken(i)) continue;
      const bool is_cpu = stages_[i].empty() || *delay.cpu > *delay.sample_bus + *delay.command_bus;
      delay.overtaken_on =
          is_cpu ? "cpu " + scenario_.loops[i].cpu : "bus " + scenario_.buses[slowest_stage(i).leg.bus].name;
    }
  }

  void analyse_cpu(std::size_t index) {
    note_overtaking();
    const CpuSpec& cpu = scenario_.cpus[index];
    ResourceBounds result;
    std::vector<CpuUser> users;
    const auto add = [&](const Task& task, Nanoseconds period, Nanoseconds inherited) {
      // A control job's deadline counts from its actual release, so it may be as early as the nominal one allows.
      users.push_back({task, period, std::max(task.timing.jitter, inherited)});
      result.entries.push_back({.name = task.name, .deadline = task.timing.relative_deadline() - task.timing.jitter});
    };
    for (const Task& task : cpu.tasks) add(task, task.timing.period, 0);
    std::vector<std::size_t> loops;
    for (std::size_t i = 0; i < scenario_.loops.size(); ++i) {
      if (scenario_.loops[i].cpu != cpu.name) continue;
      loops.push_back(i);
      const LoopDelay& delay = bounds_.loops[i];
      Task task = control_task(scenario_.loops[i].config);
      task.wcet = delay.execution.value_or(0);
      if (const LoopSpec& loop = scenario_.loops[i];
          has_timer(loop.config) && !polls_sensor(loop.config, scenario_.bus_of(loop)))
        task.wcet = std::max(task.wcet, least_remote_execution);
      if (!delay.execution)
        result.obstacle = fmt::format(
            "loop {} takes its latency from {}, which has no bound", task.name,
            scenario_.loops[i].config.latency.kind == Latency::Kind::measured ? "the host's clock" : "its own code");
      const Nanoseconds jitter = has_timer(scenario_.loops[i].config) ? 0 : inherited_jitter(i, delay.sample_bus);
      add(task, sample_gap(i), delay.execution ? jitter : never);
    }

    const CpuBounds found = attensim::analyse_cpu(cpu.config, users);
    if (!found.deadlockers.empty())
      result.obstacle = listed_with_and(found.deadlockers) + " take locks in opposite orders, and can deadlock";
    for (std::size_t i = 0; i < users.size(); ++i) result.entries[i].response = found.responses[i];
    for (std::size_t i = 0; i < loops.size(); ++i)
      widen(loops[i], bounds_.loops[loops[i]].cpu, found.responses[cpu.tasks.size() + i]);
    result.load = found.load;
    bounds_.cpus[index] = std::move(result);
  }

  [[nodiscard]] Nanoseconds jitter_at(std::size_t index, const Stage& stage) const {
    const LoopDelay& delay = bounds_.loops[index];
    const Leg::Kind kind = stage.leg.kind;
    Bound earlier = way_time(stages_[index], kind, &stage);
    if (kind == Leg::Kind::sample) return (earlier + sample_jitter(index)).value_or(never);
    earlier = earlier + (has_timer(scenario_.loops[index].config) ? delay.cpu : delay.sample_bus + delay.cpu);
    if (kind == Leg::Kind::echo) earlier = earlier + way_time(stages_[index], Leg::Kind::command);
    // There are no more wakes than samples, so one is counted with each command, or at any time between two.
    return inherited_jitter(index, kind == Leg::Kind::wake ? earlier + sample_gap(index) : earlier);
  }

  /// A sample or a command may wait behind one wake. The wake, which ends the command's leg, may wait behind a sample.
  [[nodiscard]] std::int64_t out_of_turn(std::size_t index, const Stage& stage) const {
    if (!is_woken_by_reference(scenario_.loops[index].config)) return 0;
    const std::int64_t longer_by = std::ssize(stages_[index].front().leg.frames) - std::ssize(stage.leg.frames);
    return 1 + std::max<std::int64_t>(longer_by, 0);
  }

  void analyse_bus(std::size_t index) {
    note_overtaking();
    const BusSpec& bus = scenario_.buses[index];
    std::vector<Sender> senders;
    for (const std::span<const Message> messages : {std::span<const Message>(bus.messages), bus.logged_messages()}) {
      for (const Message& message : messages)
        senders.push_back({{message}, message.timing.period, message.timing.jitter, false});
    }
    const auto background = std::ssize(senders);
    std::vector<std::pair<std::size_t, Stage*>> visitors;
    for (std::size_t i = 0; i < scenario_.loops.size(); ++i) {
      const bool is_relayed = std::ranges::any_of(stages_[i], [](const Stage& stage) { return stage.leg.is_relayed; });
      for (Stage& stage : stages_[i]) {
        if (stage.leg.bus != index) continue;
        senders.push_back(
            {stage.leg.frames, sample_gap(i), jitter_at(i, stage), true, is_relayed, out_of_turn(i, stage)});
        visitors.emplace_back(i, &stage);
      }
    }

    bounds_.buses[index] = bus_bounds(bus.config, senders);
    auto entry = bounds_.buses[index].entries.begin() + background;
    for (const auto& [loop, stage] : visitors) {
      LoopDelay& delay = bounds_.loops[loop];
      for (std::size_t part = 0; part < stage->leg.frames.size(); ++part, ++entry) {
        widen(loop, stage->response, entry->response);
        if (!entry->overflows || !delay.lossy_bus.empty()) continue;
        delay.lossy_bus = bus.name;
        changed_[loop] = true;
      }
      delay.sample_bus = way_time(stages_[loop], Leg::Kind::sample);
      delay.command_bus = way_time(stages_[loop], Leg::Kind::command) + way_time(stages_[loop], Leg::Kind::echo);
    }
  }

  const Scenario& scenario_;
  TimingBounds bounds_;
  // By loop.
  std::vector<Nanoseconds> set_point_gaps_;
  std::vector<std::vector<Stage>> stages_;
  std::vector<bool> changed_;  ///< in this round
};

}  // namespace

Bound LoopDelay::total() const { return sample_bus + cpu + command_bus + nodes + clocks; }

LoopTiming timing_of(const Scenario& scenario, const LoopSpec& loop, const LoopDelay& delay) {
  const Placement& placement = loop.config.placement;
  const Latency::Kind latency = loop.config.latency.kind;
  const bool is_constant = latency == Latency::Kind::fixed || latency == Latency::Kind::counted;
  const Nanoseconds execution = is_constant ? delay.execution.value_or(0) : 0;
  const LawContext context = law_context(loop.config, nullptr);
  const Nanoseconds skew = context.delay > 0 ? context.clocks.skew : 0;
  const Nanoseconds least = std::max(placement.sensor_time + execution + placement.actuator_time, context.delay - skew);
  if (!delay.total()) return {.least_delay = least, .is_bounded = false};
  return {polls_sensor(loop.config, scenario.bus_of(loop)) ? *delay.cpu - execution : 0, least,
          std::max({*delay.total(), least, context.delay + skew})};
}

TimingBounds analyse_timing(const Scenario& scenario) { return HolisticAnalysis(scenario).run(); }

}  // namespace attensim
