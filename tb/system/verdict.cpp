#include <attensim/controller/loop_setup.hpp>
#include <attensim/io/text.hpp>
#include <attensim/system/verdict.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace attensim {
namespace {

/// What this run had that can slow a loop, or make it grow, with no execution to blame.
std::string hindrances(const Bench::LoopPart& part, const LoopDelay& delay) {
  std::vector<std::string> found;
  if (!part.spec.is_in_proven_set())
    found.emplace_back(part.spec.config.plant.physics ? "what the linear model leaves out" : "model error");
  if (part.monitor.totals().retries > 0) found.emplace_back(delay.lossy_bus.empty() ? "late answers" : "lost frames");
  return listed_with_and(found);
}

void judge_timing(const Bench::LoopPart& part, Findings& findings) {
  const LoopConfig& config = part.spec.config;
  const Placement& placement = config.placement;
  const LoopTotals& totals = part.monitor.totals();
  findings.count(
      "late_actuations", totals.late,
      fmt::format("late input, {} after its sample with a delay budget of {}",
                  format_time(static_cast<Nanoseconds>(totals.late.first_size)), format_time(placement.delay_budget)));
  findings.report(false, totals.discarded,
                  fmt::format("a result was thrown away, as the watchdog of {} had the state sampled twice for one "
                              "input; a longer 'watchdog' avoids that",
                              format_time(placement.watchdog)));

  findings.report(
      false, totals.hasty,
      fmt::format("the law chose a shorter interval than {}, which the design's bounds take for its shortest",
                  format_time(config.law.intervals.front())));
  // Long enough for several retries, so that ordinary frame loss near the end is not taken for silence.
  const Nanoseconds patience =
      placement.delay_budget + (runs_free(config) ? placement.sensor_time + placement.actuator_time : 0) +
      (totals.executions > 0 ? config.law.intervals.back() + 10 * placement.watchdog : placement.watchdog);
  if (now() - totals.waiting_since > patience)
    findings.fail(totals.waiting_since, "no new input reached the actuator from here to the end of the run");
}

void judge_peak(const PeakFinder& peak, Findings& findings) {
  constexpr double noticeable = 1.1;
  findings.at_most("peak_state", peak.peak(), peak.time());
  if (peak.gave_up_at() != never) {
    findings.warn(peak.gave_up_at(), "the plant swings too often in a step to find all its peaks; shorten 'step'");
  } else if (peak.peak() > noticeable * peak.traced_peak()) {
    findings.warn(peak.time(),
                  fmt::format("the state peaks at {:.4g} between two steps, where the traces and the integrals show "
                              "at most {:.4g}; shorten 'step'",
                              peak.peak(), peak.traced_peak()));
  }
}

void judge_plant(Bench::LoopPart& part, const LoopDesign& design, Findings& findings) {
  Plant& plant = part.loop.plant();
  if (const Nanoseconds time = plant.diverged_at(); time != never) {
    findings.fail(time, (plant.fault().empty() ? "the plant diverged" : plant.fault()) + ", which ends the run");
  } else if (const RestJudge* rest = part.monitor.rest()) {
    rest->report(findings, design.gain_from_start);
  }
  if (const std::optional<Index> state = plant.poorly_followed()) {
    findings.warn(
        now(),
        fmt::format("a 'step' of {} is too long for the plant: one step got more than 0.01% of the range of {} wrong",
                    format_time(plant.config().step), plant.config().names.state(*state)));
  }
}

void judge_loop(Bench::LoopPart& part, const LoopDesign& design, const LoopDelay& delay, Findings findings) {
  const LoopMonitor& monitor = part.monitor;
  const std::string causes = hindrances(part, delay);
  if (!design.holds) findings.warn(0, "by design it " + design.statement);
  if (monitor.promise() != nullptr) monitor.promise()->report(findings);
  if (monitor.steps() != nullptr) monitor.steps()->report(findings);
  judge_timing(part, findings);
  findings.count(
      "infeasible", monitor.totals().infeasible,
      fmt::format("infeasible, no input keeps the decay rate of {} 1/s", guaranteed_rate(part.spec.config.law)));
  judge_plant(part, design, findings);
  const bool ran_away = monitor.report_growth(findings, causes.empty() ? "" : ", under " + causes);

  judge_peak(monitor.peak(), findings);
  findings.at_most("rms_state", monitor.performance().rms().norm(), now());
  findings.at_most("cost", monitor.performance().cost(), now());
  // A slow rate is no news, or has another cause, where the loop has already failed.
  monitor.rate().report(findings,
                        ran_away || monitor.violations().count > 0 || part.spec.config.law.tracking ? "" : causes);
}

template <class Entries>
std::int64_t all_misses(const Entries& entries) {
  std::int64_t misses = 0;
  for (const auto& entry : entries) misses += entry.totals.misses.count;
  return misses;
}

void judge_backlog(const SharedResource& resource, std::string_view requests, Findings& findings) {
  if (const Nanoseconds time = resource.overwhelmed_at(); time != never)
    findings.fail(time, fmt::format("it cannot keep up: its {} pile up past the limit, which ends the run", requests));
}

template <class Entries>
void warn_of_guests(const Entries& entries, Findings& findings) {
  std::vector<std::string> guests;
  for (const auto& entry : entries) {
    if (entry.is_guest) guests.push_back(entry.name);
  }
  if (guests.empty()) return;
  findings.warn(0, fmt::format("the design's bounds do not cover {}, which the scenario does not describe",
                               listed_with_and(guests)));
}

void judge_cpu(const Bench::CpuPart& part, Findings findings) {
  warn_of_guests(part.monitor.entries(), findings);
  judge_backlog(part.cpu, "jobs", findings);
  if (const std::optional<Deadlock>& deadlock = part.cpu.deadlock()) {
    std::vector<std::string> waits;
    for (std::size_t k = 0; const auto& [task, lock] : deadlock->waits)
      waits.push_back(
          fmt::format("{} waits for {}, which {} has", task, lock, deadlock->waits[++k % deadlock->waits.size()].task));
    findings.fail(deadlock->time, fmt::format("deadlock: {}", fmt::join(waits, "; ")));
  }
  const bool too_many = findings.exceeds("deadline_misses", all_misses(part.monitor.entries()));
  for (const auto& entry : part.monitor.entries())
    findings.report(too_many, entry.totals.misses, fmt::format("task {} missed its deadline", entry.name));
  findings.at_most("cpu_utilization", utilization_of(part.cpu), now());
}

void judge_bus(const Bench::BusPart& part, Findings findings) {
  warn_of_guests(part.monitor.entries(), findings);
  judge_backlog(part.bus, "frames", findings);
  const bool too_many = findings.exceeds("deadline_misses", all_misses(part.monitor.entries()));
  const bool is_required = findings.limit("deadline_misses").has_value();
  for (const auto& entry : part.monitor.entries()) {
    const bool soft = !entry.missed_hard_deadline && !is_required;
    findings.report(too_many && !soft, entry.totals.misses,
                    fmt::format("message {} missed its {}deadline", entry.name, soft ? "soft " : ""));
    findings.report(false, entry.overflows, fmt::format("a frame of {} was dropped from a full queue", entry.name));
    if (soft && entry.backlog.count >= hopeless_backlog)
      findings.report(true, entry.backlog,
                      fmt::format("message {} missed its deadline and was never sent", entry.name));
  }
  findings.at_most("bus_load", share_of_run(part.bus.busy_time()), now());
}

}  // namespace

double share_of_run(Nanoseconds busy_time) {
  return now() > 0 ? static_cast<double>(busy_time) / static_cast<double>(now()) : 0;
}

double utilization_of(const Cpu& cpu) { return share_of_run(cpu.busy_time()) / cpu.config().cores; }

Verdict judge(Bench& bench, const SystemDesign& design) {
  Verdict verdict;
  const Requirements& requirements = bench.scenario.requirements;
  for (const std::string& warning : bench.scenario.warnings) verdict.warnings.push_back({0, "at 0 s: " + warning});
  for (std::size_t i = 0; i < bench.loops.size(); ++i) {
    judge_loop(bench.loops[i], design.loops[i], design.timing.loops[i],
               {verdict, requirements, "loops", "loop", bench.loops[i].spec.config.name});
  }
  for (const Bench::CpuPart& part : bench.cpus) judge_cpu(part, {verdict, requirements, "cpus", "cpu", part.spec.name});
  for (const Bench::BusPart& part : bench.buses)
    judge_bus(part, {verdict, requirements, "buses", "bus", part.spec.name});
  std::ranges::stable_sort(verdict.failures, {}, &Finding::time);
  std::ranges::stable_sort(verdict.warnings, {}, &Finding::time);
  return verdict;
}

}  // namespace attensim
