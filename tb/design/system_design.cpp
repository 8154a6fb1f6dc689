#include <fmt/format.h>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/cpu/policy.hpp>
#include <attensim/design/loop_design.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/robust/specification.hpp>

#include <algorithm>
#include <map>

namespace attensim {
namespace {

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

/// Such a law is proven for one delay, so its budget must be known before it is designed.
bool needs_budget_first(const LoopSpec& loop) {
  return loop.config.law.method == Method::sampled && loop.automatic_budget &&
         loop.config.placement.compensation == Compensation::predict;
}

/// A timer's remote sensor samples just early enough.
void choose_leads(Scenario& scenario) {
  if (std::ranges::none_of(scenario.loops, &LoopSpec::automatic_lead)) return;
  const TimingBounds timing = analyse_timing(scenario);
  for (std::size_t i = 0; i < scenario.loops.size(); ++i) {
    Placement& placement = scenario.loops[i].config.placement;
    if (scenario.loops[i].automatic_lead)
      placement.sensor_lead = placement.sensor_time + timing.loops[i].sample_bus.value_or(0);
  }
}

struct Designer {
  DesignStore& store;
  const DesignProgress& on_progress;

  /// Under `guesses`, the laws that need their budget first are only stood in for.
  [[nodiscard]] SystemDesign design_once(Scenario scenario, bool guesses) const;
  [[nodiscard]] SystemDesign design_with_budgets(Scenario scenario) const;
};

SystemDesign Designer::design_once(Scenario scenario, bool guesses) const {
  SystemDesign design{std::move(scenario)};
  for (LoopSpec& loop : design.scenario.loops) {
    LoopConfig& config = loop.config;
    LoopDesign& made = design.loops.emplace_back();
    if (!guesses || !needs_budget_first(loop)) {
      made.certificate = design_loop(loop, design.scenario, store, on_progress);
    } else if (config.law.intervals.empty()) {
      config.law.intervals = {kind_of(config.law).likely_interval(config.law, goals_of(loop, design.scenario))};
    }
    if (runs_free(config) && config.placement.watchdog == 0) config.placement.watchdog = config.law.intervals.front();
    config.placement.deadline = control_task(config).timing.relative_deadline();
    if (loop.automatic_guard) config.guard_period = std::max<Nanoseconds>(config.law.intervals.front() / 3, 1);
  }
  for (CpuSpec& cpu : design.scenario.cpus) assign_priorities(cpu, design.scenario.loops);
  choose_watchdogs(design.scenario);
  choose_leads(design.scenario);
  design.timing = analyse_timing(design.scenario);
  for (std::size_t i = 0; i < design.loops.size(); ++i) {
    LoopConfig& config = design.scenario.loops[i].config;
    if (design.scenario.loops[i].automatic_budget && !needs_budget_first(design.scenario.loops[i])) {
      config.placement.delay_budget = std::min(design.timing.loops[i].total().value_or(never), longest_budget(config));
    }
  }
  // A guard cannot fire within the delay budget, so with that known the bounds may be lower.
  if (std::ranges::any_of(design.scenario.loops, [](const LoopSpec& loop) { return loop.config.guard_period > 0; }))
    design.timing = analyse_timing(design.scenario);
  return design;
}

/// Raises the budget to the delay that was found. Returns whether that was needed. Where the delay has no bound nothing
/// will be proven, and a quarter of an interval at least lets the loop run.
bool raise_budget(const SystemDesign& tried, std::size_t index, double room, LoopSpec& loop) {
  Nanoseconds& budget = loop.config.placement.delay_budget;
  const std::vector<Nanoseconds>& given = loop.config.law.intervals;
  const analysis::Bound delay = tried.timing.loops[index].total();
  if (!needs_budget_first(loop) || (delay ? *delay <= budget : budget > 0)) return false;
  const Nanoseconds wanted = delay ? std::llround(room * static_cast<double>(std::min(*delay, longest_interval)))
                                   : tried.scenario.loops[index].config.law.intervals.front() / 4;
  const Nanoseconds before = std::exchange(budget, std::min(wanted, given.empty() ? longest_interval : given.front()));
  return budget > before;
}

/// Designed intervals change the load, and so the delays that the designs were for. That may take several rounds.
SystemDesign Designer::design_with_budgets(Scenario scenario) const {
  constexpr int most_rounds = 4;
  for (int round = std::ranges::any_of(scenario.loops, needs_budget_first) ? 0 : most_rounds;; ++round) {
    SystemDesign design = design_once(scenario, round == 0);
    bool raised = false;
    for (std::size_t i = 0; i < scenario.loops.size() && round < most_rounds; ++i)
      raised = raise_budget(design, i, round == 0 ? 1 : 1.25, scenario.loops[i]) || raised;
    if (round == 0 || raised) continue;
    for (std::size_t i = 0; i < design.loops.size(); ++i) {
      const LoopSpec& loop = design.scenario.loops[i];
      if (!loop.config.law.tracking) continue;
      if (loop.config.plant.physics && !loop.physics.has_model) {
        design.loops[i].assessment = {.statement = fmt::format("is not analysed, as {}; only a run can judge it",
                                                               loop.physics.hides_states
                                                                   ? "its FMU hides its states and it has no 'model'"
                                                                   : "no 'operating_point' is given or was found")};
        continue;
      }
      // A law that is designed for its delay has no use for the rest of its timing.
      const LoopTiming timing = traits_of(loop.config.law).knows_held_input
                                    ? LoopTiming{}
                                    : timing_of(design.scenario, loop, design.timing.loops[i]);
      design.loops[i].assessment = store.assessment(loop.config.law, goals_of(loop, design.scenario), timing);
    }
    give_verdicts(design);
    return design;
  }
}

/// Asks for intervals that the delay fits in. Returns whether that was needed.
bool make_room_for_delay(const SystemDesign& tried, std::size_t index, LoopSpec& loop) {
  const analysis::Bound delay = tried.timing.loops[index].total();
  if (!loop.automatic_budget || !delay || *delay <= longest_budget(tried.scenario.loops[index].config)) return false;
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

SystemDesign design_system(Scenario scenario, DesignStore& store, const DesignProgress& on_progress) {
  const Designer designer{store, on_progress};
  const auto holding = [](const SystemDesign& candidate) {
    return std::ranges::count(candidate.loops, true, &LoopDesign::holds);
  };
  SystemDesign design = designer.design_with_budgets(scenario);
  // Under the paper's method the delay is known only once the intervals are, so those may need a second try.
  for (const auto revise : {make_room_for_delay, make_room_for_wait}) {
    Scenario revised = scenario;
    bool changed = false;
    for (std::size_t i = 0; i < revised.loops.size(); ++i) {
      const LawConfig& law = revised.loops[i].config.law;
      changed =
          (law.intervals.empty() && law.method == Method::paper && revise(design, i, revised.loops[i])) || changed;
    }
    if (!changed) continue;
    SystemDesign again = designer.design_with_budgets(revised);
    if (holding(again) <= holding(design)) continue;
    design = std::move(again);
    scenario = std::move(revised);
  }

  for (std::size_t i = 0; i < design.loops.size(); ++i) {
    const LoopConfig& loop = design.scenario.loops[i].config;
    if (const std::optional<Assessment>& found = design.loops[i].assessment) {
      const double stated = share_covered(loop.law.model, loop.law.uncertainty.value_or(Uncertainty{}));
      design.loops[i].robustness = {found->proven_part * stated, found->breaks_at};
    }
    if (loop.law.tracking || traits_of(loop.law).promise == LawTraits::Promise::nothing) continue;
    design.loops[i].robustness =
        store.robustness(loop.law, design.loops[i].certificate, law_context(loop, nullptr), loop.guard_period);
  }
  return design;
}

SystemDesign design_system(Scenario scenario, const DesignProgress& on_progress) {
  DesignStore store;
  return design_system(std::move(scenario), store, on_progress);
}

}  // namespace attensim
