#include <attensim/system/verdict.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

/// This many overdue frames at the end are not the trail of a burst: the bus is not keeping up.
constexpr std::int64_t hopeless_backlog = 10;

/// Judges one loop, CPU or bus against its requirements.
class Judge {
 public:
  Judge(Verdict& verdict, const Requirements& requirements, std::string section, std::string_view kind,
        const std::string& name)
      : verdict_(verdict),
        requirements_(requirements),
        section_(std::move(section)),
        name_(name),
        title_(fmt::format("{} {}", kind, name)) {}

  [[nodiscard]] std::optional<double> limit(const std::string& key) const {
    return requirements_.limit(section_, name_, key);
  }

  void report(bool fails, Nanoseconds time, const std::string& what) {
    (fails ? verdict_.failures : verdict_.warnings)
        .push_back({time, fmt::format("at {}: {}: {}", format_time(time), title_, what)});
  }

  void report(bool fails, const Tally& tally, const std::string& what) {
    if (tally.count > 0)
      report(fails, tally.first, tally.count > 1 ? fmt::format("{} (the first of {})", what, tally.count) : what);
  }

  /// None is allowed unless a requirement says so.
  [[nodiscard]] bool exceeds(const std::string& key, std::int64_t count) const {
    return static_cast<double>(count) > limit(key).value_or(0);
  }
  void count(const std::string& key, const Tally& tally, const std::string& what) {
    report(exceeds(key, tally.count), tally, what);
  }

  void at_most(const std::string& key, double value, Nanoseconds time = now()) {
    if (const auto most = limit(key); most && !(value <= *most))
      report(true, time, fmt::format("{} is {:.6g}, and the requirement is at most {}", key, value, *most));
  }

 private:
  Verdict& verdict_;
  const Requirements& requirements_;
  std::string section_;
  std::string name_;
  std::string title_;
};

void judge_loop(Bench::LoopPart& part, Judge judge) {
  const LoopConfig& config = part.spec.config;
  const Placement& placement = config.placement;
  const LoopTotals& totals = part.monitor.totals();
  judge.count("decay_violations", totals.decay_violations,
              fmt::format("decay violation, V is {:.7g} times its bound", totals.decay_violations.first_size));
  judge.count(
      "late_actuations", totals.late,
      fmt::format("late input, {} after its sample with a delay budget of {}",
                  format_time(static_cast<Nanoseconds>(totals.late.first_size)), format_time(placement.delay_budget)));
  judge.count("infeasible", totals.infeasible,
              fmt::format("infeasible, no input keeps the decay rate of {} 1/s", guaranteed_rate(config.law)));
  if (const Nanoseconds time = part.loop.plant().diverged_at(); time != never)
    judge.report(true, time, "the plant diverged, which ends the run");

  // Long enough for several retries, so that ordinary frame loss near the end is not taken for silence.
  const Nanoseconds patience =
      placement.delay_budget +
      (totals.executions > 0 ? config.law.intervals.back() + 10 * placement.watchdog : placement.watchdog);
  if (now() - totals.waiting_since > patience)
    judge.report(true, totals.waiting_since, "no new input reached the actuator from here to the end of the run");

  const Performance& performance = part.monitor.performance();
  judge.at_most("peak_state", performance.peak_state(), performance.peak_time());
  judge.at_most("rms_state", performance.rms().norm());
  judge.at_most("cost", performance.cost());
  if (const auto least = judge.limit("decay_rate"); least && !(totals.realised_rate >= least)) {
    const std::string realised = totals.realised_rate ? fmt::format("{:.6g}", *totals.realised_rate) : "not defined";
    judge.report(true, now(), fmt::format("decay_rate is {}, and the requirement is at least {}", realised, *least));
  }
  // No execution is to blame for disturbances and lost frames, but a bare PASS would hide what they did.
  const bool was_hindered = totals.disturbed_violations > 0 || totals.retries > 0;
  if (was_hindered && !judge.limit("decay_rate") && totals.realised_rate &&
      *totals.realised_rate < guaranteed_rate(config.law)) {
    judge.report(false, now(),
                 fmt::format("disturbances, model error or lost frames held the decay rate to {:.3g} 1/s, against "
                             "{:.6g}, with a peak state of {:.3g}; "
                             "'requirements' can make that a failure",
                             *totals.realised_rate, guaranteed_rate(config.law), performance.peak_state()));
  }
}

template <class Entries>
std::int64_t all_misses(const Entries& entries) {
  std::int64_t misses = 0;
  for (const auto& entry : entries) misses += entry.totals.misses.count;
  return misses;
}

void judge_cpu(const Bench::CpuPart& part, Judge judge) {
  const bool too_many = judge.exceeds("deadline_misses", all_misses(part.monitor.entries()));
  for (const auto& entry : part.monitor.entries())
    judge.report(too_many, entry.totals.misses, fmt::format("task {} missed its deadline", entry.task));
  judge.at_most("cpu_utilization", share_of_run(part.cpu.busy_time()));
}

void judge_bus(const Bench::BusPart& part, Judge judge) {
  const bool too_many = judge.exceeds("deadline_misses", all_misses(part.monitor.entries()));
  const bool is_required = judge.limit("deadline_misses").has_value();
  for (const auto& entry : part.monitor.entries()) {
    const bool soft = entry.message->soft_deadline && !is_required;
    judge.report(too_many && !soft, entry.totals.misses,
                 fmt::format("message {} missed its {}deadline", entry.message->name, soft ? "soft " : ""));
    if (soft && entry.backlog.count >= hopeless_backlog)
      judge.report(true, entry.backlog,
                   fmt::format("message {} missed its deadline and was never sent", entry.message->name));
  }
  judge.at_most("bus_load", share_of_run(part.bus.busy_time()));
}

}  // namespace

double share_of_run(Nanoseconds busy_time) {
  return now() > 0 ? static_cast<double>(busy_time) / static_cast<double>(now()) : 0;
}

Verdict judge(Bench& bench) {
  Verdict verdict;
  const Requirements& requirements = bench.scenario.requirements;
  for (Bench::LoopPart& part : bench.loops)
    judge_loop(part, {verdict, requirements, "loops", "loop", part.spec.config.name});
  for (const Bench::CpuPart& part : bench.cpus) judge_cpu(part, {verdict, requirements, "cpus", "cpu", part.spec.name});
  for (const Bench::BusPart& part : bench.buses)
    judge_bus(part, {verdict, requirements, "buses", "bus", part.spec.name});
  std::ranges::stable_sort(verdict.failures, {}, &Finding::time);
  std::ranges::stable_sort(verdict.warnings, {}, &Finding::time);
  return verdict;
}

}  // namespace attensim
