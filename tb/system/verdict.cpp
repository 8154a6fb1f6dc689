#include <attensim/system/verdict.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

/// This many overdue frames at the end are not the trail of a burst: the bus is not keeping up.
constexpr std::int64_t hopeless_backlog = 10;

class Failures {
 public:
  void add(Nanoseconds time, const std::string& what) {
    all_.push_back({time, fmt::format("at {}: {}", format_time(time), what)});
  }

  void add(const Tally& tally, const std::string& what) {
    if (tally.count > 0)
      add(tally.first, tally.count > 1 ? fmt::format("{} (the first of {})", what, tally.count) : what);
  }

  std::vector<Failure> in_order() {
    std::ranges::stable_sort(all_, {}, &Failure::time);
    return std::move(all_);
  }

 private:
  std::vector<Failure> all_;
};

void judge_loop(Bench::LoopPart& part, Failures& failures) {
  const LoopConfig& config = part.spec.config;
  const LoopTotals& totals = part.monitor.totals();
  const std::string loop = "loop " + config.name;
  failures.add(totals.decay_violations, fmt::format("{}: decay violation, V is {:.6g} times its bound", loop,
                                                    totals.decay_violations.first_size));
  failures.add(totals.late, fmt::format("{}: late input, {} after its sample with a delay budget of {}", loop,
                                        format_time(static_cast<Nanoseconds>(totals.late.first_size)),
                                        format_time(config.placement.delay_budget)));
  failures.add(totals.infeasible, fmt::format("{}: infeasible, no input keeps the decay rate of {} 1/s", loop,
                                              guaranteed_rate(config.law)));
  if (const Nanoseconds time = part.loop.plant().diverged_at(); time != never) {
    failures.add(time, loop + ": the plant diverged, which ends the run");
  }
  // Long enough for several retries, so that ordinary frame loss near the end is not taken for silence.
  const Nanoseconds patience = config.law.intervals.back() + 10 * config.placement.watchdog;
  const bool never_acted = totals.executions == 0 && now() > config.placement.delay_budget + config.placement.watchdog;
  if (never_acted || now() - totals.promised_until > patience) {
    failures.add(totals.promised_until, loop + ": no new input reached the actuator from here to the end of the run");
  }
}

}  // namespace

double share_of_run(Nanoseconds busy_time) {
  return now() > 0 ? static_cast<double>(busy_time) / static_cast<double>(now()) : 0;
}

std::vector<Failure> find_failures(Bench& bench) {
  Failures failures;
  for (Bench::LoopPart& part : bench.loops) judge_loop(part, failures);
  for (const Bench::CpuPart& part : bench.cpus) {
    for (const auto& entry : part.monitor.entries()) {
      failures.add(entry.totals.misses, fmt::format("cpu {}: task {} missed its deadline", part.spec.name, entry.task));
    }
  }
  for (const Bench::BusPart& part : bench.buses) {
    for (const auto& entry : part.monitor.entries()) {
      const std::string message = fmt::format("bus {}: message {}", part.spec.name, entry.message->name);
      if (!entry.message->soft_deadline) {
        failures.add(entry.totals.misses, message + " missed its deadline");
      } else if (entry.backlog.count >= hopeless_backlog) {
        failures.add(entry.backlog, message + " missed its deadline and was never sent");
      }
    }
  }
  return failures.in_order();
}

std::vector<Failure> find_warnings(Bench& bench) {
  Failures warnings;
  for (const Bench::BusPart& part : bench.buses) {
    for (const auto& entry : part.monitor.entries()) {
      if (!entry.message->soft_deadline) continue;
      warnings.add(entry.totals.misses,
                   fmt::format("bus {}: message {} missed its soft deadline", part.spec.name, entry.message->name));
    }
  }
  return warnings.in_order();
}

}  // namespace attensim
