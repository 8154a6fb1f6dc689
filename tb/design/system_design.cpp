#include <attensim/control/linear_algebra.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/cpu/policy.hpp>
#include <attensim/design/system_design.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace attensim {
namespace {

void check_against_intervals(const LoopSpec& loop, const Field& field) {
  const std::vector<Nanoseconds>& intervals = loop.config.law.intervals;
  const Placement& placement = loop.config.placement;
  if (placement.compensation == Compensation::predict && placement.delay_budget > intervals.front()) {
    field["platform"]["delay_budget"].fail(
        fmt::format("{} exceeds the shortest interval, {}{}; an input must be in force before the next sample is taken",
                    format_time(placement.delay_budget), format_time(intervals.front()),
                    field["controller"]["intervals"] ? "" : ", which is the longest that the design can certify"));
  }
  const std::vector<Nanoseconds>& grants = loop.config.grants.list;
  for (std::size_t i = 0; i < grants.size() && traits_of(loop.config.law).is_anytime(); ++i) {
    if (std::ranges::count(intervals, grants[i]) > 0) continue;
    std::vector<std::string> listed;
    std::ranges::transform(intervals, std::back_inserter(listed), format_time);
    field["controller"]["grants"].items()[i].fail(
        fmt::format("{} is not one of the intervals: {}", format_time(grants[i]), fmt::join(listed, ", ")));
  }
}

/// Holding an input so long that the plant overflows leaves nothing to compute with.
void check_range(const LawConfig& law, const Field& controller) {
  constexpr double largest_exponent = 200;
  const double longest = to_seconds(law.intervals.back());
  const double fastest = traits_of(law).is_anytime() ? law.rates.back() : law.alpha;
  const double growth = spectral_abscissa(law.model.A);
  if (std::max(fastest, growth) * longest <= largest_exponent) return;
  controller["intervals"].fail(fmt::format(
      "in {} the state would {} by a factor of exp({:.4g}), which is out of numerical range; check the units",
      format_time(law.intervals.back()), growth > fastest ? "grow" : "have to decay",
      std::max(fastest, growth) * longest));
}

Certificate design_loop(LoopSpec& loop, const Field& field) {
  LawConfig& law = loop.config.law;
  const Field controller = field["controller"];
  try {
    DesignGoals goals = loop.goals;
    goals.gain /= loop.gain_of_wait;
    law = design_controller(law, goals);
    check_against_intervals(loop, field);
    check_range(law, controller);
    Certificate certificate = certify(law, loop.goals.gain);
    law.safe_gain = certificate.witness;
    return certificate;
  } catch (const NumericalError& error) {
    (controller["poles"] ? controller["poles"] : controller).fail(error.what());
  } catch (const std::invalid_argument& error) {
    controller.fail(error.what());
  }
}

/// Under rate- or deadline-monotonic scheduling, numbers the priorities that the policy implies, from 1.
void assign_priorities(CpuSpec& cpu, std::vector<LoopSpec>& loops) {
  const SchedulingPolicy policy = scheduling_policies().at(cpu.config.policy);
  if (!policy.is_static || cpu.config.policy == "fixed_priority") return;
  std::map<std::int64_t, std::vector<int*>> by_urgency;
  for (Task& task : cpu.tasks) by_urgency[policy.urgency(task, 0)].push_back(&task.priority);
  for (LoopSpec& loop : loops) {
    if (loop.cpu == cpu.name)
      by_urgency[policy.urgency(control_task(loop.config), 0)].push_back(&loop.config.placement.priority);
  }
  int rank = 0;
  for (const auto& [urgency, priorities] : by_urgency) {
    ++rank;
    for (int* priority : priorities) *priority = rank;
  }
}

/// Sets each watchdog that the user left open a little above the loop's delay bound, so that it fires only after a
/// loss. Retries add load and so raise the bounds, which is why this may take several rounds.
void choose_watchdogs(Scenario& scenario) {
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < scenario.loops.size(); ++i) {
    if (scenario.loops[i].config.placement.watchdog == 0) open.push_back(i);
  }
  for (int round = 0; round < 8 && !open.empty(); ++round) {
    const TimingBounds timing = analyse_timing(scenario);
    bool settled = true;
    for (const std::size_t i : open) {
      LoopConfig& loop = scenario.loops[i].config;
      Nanoseconds& watchdog = loop.placement.watchdog;
      const analysis::Bound delay = timing.loops[i].total();
      if (watchdog > 0 && (delay || watchdog >= loop.law.intervals.front())) continue;
      settled = false;
      if (watchdog > 0) {
        watchdog *= 2;
      } else {
        watchdog = delay && *delay > 0 ? (*delay * 5 / 4 / microsecond + 1) * microsecond : watchdog_time(loop);
      }
      watchdog = std::min(watchdog, longest_interval);
    }
    if (settled) return;
  }
}

SystemDesign design_once(Scenario scenario) {
  SystemDesign design{std::move(scenario)};
  for (LoopSpec& loop : design.scenario.loops) {
    LoopConfig& config = loop.config;
    loop.goals.shortest_interval = std::max(loop.goals.shortest_interval, law_context(config, nullptr).delay);
    design.loops.push_back({design_loop(loop, design.scenario.field()["loops"][config.name])});
    config.placement.deadline = control_task(config).timing.relative_deadline();
    if (loop.automatic_guard) config.guard_period = std::max<Nanoseconds>(config.law.intervals.front() / 3, 1);
  }
  for (CpuSpec& cpu : design.scenario.cpus) assign_priorities(cpu, design.scenario.loops);
  choose_watchdogs(design.scenario);
  design.timing = analyse_timing(design.scenario);
  for (std::size_t i = 0; i < design.loops.size(); ++i) {
    LoopConfig& config = design.scenario.loops[i].config;
    if (design.scenario.loops[i].automatic_budget) {
      config.placement.delay_budget =
          std::min(design.timing.loops[i].total().value_or(never), config.law.intervals.front());
    }
  }
  // A guard cannot fire within the delay budget, so with that known the bounds may be lower.
  if (std::ranges::any_of(design.scenario.loops, [](const LoopSpec& loop) { return loop.config.guard_period > 0; }))
    design.timing = analyse_timing(design.scenario);
  give_verdicts(design);
  return design;
}

/// Asks for intervals that the delay fits in. Returns whether that was needed.
bool make_room_for_delay(const SystemDesign& tried, std::size_t index, LoopSpec& loop) {
  const analysis::Bound delay = tried.timing.loops[index].total();
  if (!loop.automatic_budget || !delay || *delay <= tried.scenario.loops[index].config.law.intervals.front())
    return false;
  loop.goals.shortest_interval = std::min(*delay * 5 / 4, longest_interval);
  return true;
}

/// Sets aside the part of a required gain that the wait for the first input takes. Returns whether that was needed.
bool make_room_for_wait(const SystemDesign& tried, std::size_t index, LoopSpec& loop) {
  const LoopDesign& design = tried.loops[index];
  if (loop.goals.gain == 0 || !design.gain_from_start || *design.gain_from_start <= loop.goals.gain) return false;
  loop.gain_of_wait = *design.gain_from_start / *design.certificate.gain;
  return true;
}

}  // namespace

SystemDesign design_system(Scenario scenario) {
  const auto holding = [](const SystemDesign& candidate) {
    return std::ranges::count(candidate.loops, true, &LoopDesign::holds);
  };
  SystemDesign design = design_once(scenario);
  // The delay is known only once the intervals are, so those that were designed may need a second try.
  for (const auto revise : {make_room_for_delay, make_room_for_wait}) {
    Scenario revised = scenario;
    bool changed = false;
    for (std::size_t i = 0; i < revised.loops.size(); ++i)
      changed = (revised.loops[i].config.law.intervals.empty() && revise(design, i, revised.loops[i])) || changed;
    if (!changed) continue;
    SystemDesign again = design_once(revised);
    if (holding(again) <= holding(design)) continue;
    design = std::move(again);
    scenario = std::move(revised);
  }
  return design;
}

}  // namespace attensim
