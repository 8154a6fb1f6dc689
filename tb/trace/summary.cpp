#include <attensim/io/text.hpp>
#include <attensim/scenario/write.hpp>
#include <attensim/trace/summary.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

/// The worst over the steps is null if any of them is.
void add_step_totals(Json& json, const StepJudge& judge, const LoopConfig& loop) {
  const std::vector<std::string> names = signal_names(loop.plant);
  Json& peaks = json["peaks"] = Json::object();
  for (std::size_t i = 0; i < names.size(); ++i)
    peaks[names[i]] = std::max(peaks.value(names[i], 0.0), judge.peaks()[i].size);
  if (loop.reference.outputs.empty()) return;

  double overshoot = 0;
  Nanoseconds rise = 0;
  Nanoseconds settling = 0;
  Json steps = Json::array();
  for (const StepFigures& step : judge.steps()) {
    overshoot = std::max(overshoot, step.overshoot());
    rise = std::max(rise, step.rise.value_or(never));
    settling = std::max(settling, step.settling.value_or(never));
    steps.push_back({{"at_ns", step.at},
                     {"output", output_name(loop.plant, step.output)},
                     {"target", step.target},
                     {"overshoot", step.overshoot()},
                     {"rise_ns", or_null(step.rise)},
                     {"settling_ns", or_null(step.settling)},
                     {"steady_error", step.steady_error}});
  }
  json["overshoot"] = overshoot;
  json["rise_ns"] = rise == never ? Json() : Json(rise);
  json["settling_ns"] = settling == never ? Json() : Json(settling);
  json["steady_error"] = judge.steady_error().share;
  json["steps"] = std::move(steps);
}

Json loop_summary(const Bench::LoopPart& part) {
  const LoopTotals& totals = part.monitor.totals();
  Json json;
  json["law"] = part.spec.config.law.name;
  json["executions"] = totals.executions;
  json["mean_interval_ns"] = totals.mean_interval;
  json["decay_violations"] = part.monitor.violations().count;
  json["late_actuations"] = totals.late.count;
  json["infeasible"] = totals.infeasible.count;
  json["limited"] = totals.limited;
  json["at_rest"] = totals.at_rest;
  json["retries"] = totals.retries;
  json["guard_wakes"] = totals.guard_wakes;
  json["disturbed"] = totals.disturbed;
  json["disturbed_violations"] = part.monitor.promise() != nullptr ? part.monitor.promise()->excused() : 0;
  json["realised_rate"] = or_null(part.monitor.rate().rate());
  const Performance& performance = part.monitor.performance();
  if (const Vector& rest = part.spec.config.plant.rest.x; !rest.isZero(0)) json["operating_point"] = vector_json(rest);
  json["peak_state"] = part.monitor.peak().peak();
  json["final_state"] = performance.final_state();
  json["rms_state"] = performance.rms().norm();
  json["rms_by_state"] = vector_json(performance.rms());
  json["control_effort"] = performance.effort();
  json["cost"] = performance.cost();
  json["worst_delay_ns"] = totals.worst_delay;
  json["worst_compute_ns"] = totals.worst_compute;
  json["discarded"] = totals.discarded.count;
  if (const StepJudge* judge = part.monitor.steps()) add_step_totals(json, *judge, part.spec.config);
  return json;
}

Json response_summary(const char* noun, const ResponseTotals& totals) {
  Json json;
  json[noun] = totals.count;
  json["worst_response_ns"] = totals.worst;
  json["deadline_misses"] = totals.misses.count;
  return json;
}

Json cpu_summary(const Bench::CpuPart& part) {
  Json json;
  json["utilization"] = utilization_of(part.cpu);
  Json& tasks = json["tasks"] = Json::object();
  auto initiator = part.cpu.initiators().begin();
  for (const auto& entry : part.monitor.entries()) {
    Json& totals = add_member(tasks, entry.name, response_summary("jobs", entry.totals));
    const auto* task = dynamic_cast<const PeriodicTask*>(*initiator++);
    if (task != nullptr && task->skipped() > 0) totals["skipped"] = task->skipped();
  }
  return json;
}

Json bus_summary(const Bench::BusPart& part) {
  Json json;
  json["load"] = share_of_run(part.bus.busy_time());
  Json& messages = json["messages"] = Json::object();
  for (const auto& entry : part.monitor.entries()) {
    Json& message = add_member(messages, entry.name, response_summary("frames", entry.totals));
    message["lost"] = entry.totals.lost;
    message["errors"] = entry.totals.errors;
  }
  return json;
}

std::string listed(const Json& lines, std::string_view prefix) {
  constexpr std::size_t most_lines = 12;
  std::string text;
  for (std::size_t i = 0; i < std::min(lines.size(), most_lines); ++i)
    text += fmt::format("  {}{}\n", prefix, lines[i].get<std::string>());
  if (lines.size() > most_lines) text += fmt::format("  and {} more in summary.json\n", lines.size() - most_lines);
  return text;
}

std::string loop_line(const Json& loop) {
  std::string line = fmt::format("{}, {}, mean interval {}", loop["law"].get<std::string>(),
                                 counted(loop["executions"], "execution"), rounded_time(loop["mean_interval_ns"]));
  if (!loop["realised_rate"].is_null())
    line += fmt::format(", decay rate {:.3g} 1/s", loop["realised_rate"].get<double>());
  if (loop["worst_delay_ns"] > 0) line += ", worst delay " + rounded_time(loop["worst_delay_ns"]);
  if (loop.contains("steps")) line += ", " + step_totals_text(loop);
  line += fmt::format(", peak state {:.3g}", loop["peak_state"].get<double>());
  if (loop.contains("operating_point")) line += " from the operating point";
  for (const auto& [key, words] : {std::pair{"limited", "cut short"},
                                   {"disturbed", "disturbed"},
                                   {"retries", "sampled again"},
                                   {"discarded", "thrown away"},
                                   {"guard_wakes", "woken by the guard"}}) {
    if (loop[key] > 0) line += fmt::format(", {} {}", loop[key].get<std::int64_t>(), words);
  }
  return line;
}

}  // namespace

Json summary_json(Bench& bench, const Verdict& verdict) {
  Json json;
  json["version"] = Scenario::version;
  json["passed"] = verdict.failures.empty();
  json["failures"] = Json::array();
  for (const Finding& failure : verdict.failures) json["failures"].push_back(failure.text);
  json["warnings"] = Json::array();
  for (const Finding& warning : verdict.warnings) json["warnings"].push_back(warning.text);
  json["simulated_ns"] = now();
  for (const char* section : {"loops", "cpus", "buses"}) json[section] = Json::object();
  for (const auto& part : bench.loops) add_member(json["loops"], part.spec.config.name, loop_summary(part));
  for (const auto& part : bench.cpus) add_member(json["cpus"], part.spec.name, cpu_summary(part));
  for (const auto& part : bench.buses) add_member(json["buses"], part.spec.name, bus_summary(part));
  return json;
}

std::string step_totals_text(const Json& loop) {
  const auto time = [&](const char* key) { return loop[key].is_null() ? "never" : rounded_time(loop[key]); };
  const auto share = [&](const char* key) {
    return fmt::format("{:.3g}%", std::round(1e6 * loop[key].get<double>()) / 1e4);
  };
  std::string steady = "steady error " + share("steady_error");
  if (loop["steps"].empty()) return steady;
  return fmt::format("overshoot {}, rise {}, settling {}, {}", share("overshoot"), time("rise_ns"), time("settling_ns"),
                     steady);
}

std::int64_t sum_of(const Json& entries, const char* key) {
  std::int64_t sum = 0;
  for (const Json& entry : entries) sum += entry[key].get<std::int64_t>();
  return sum;
}

std::string summary_text(const Json& summary) {
  std::string text =
      fmt::format("{} ({} simulated)\n", summary["passed"] ? "PASS" : "FAIL", format_time(summary["simulated_ns"]));
  text += listed(summary["failures"], "") + listed(summary["warnings"], "warning, ");

  for (const auto& [name, loop] : summary["loops"].items()) text += fmt::format("loop {}: {}\n", name, loop_line(loop));
  for (const auto& [name, cpu] : summary["cpus"].items()) {
    text += fmt::format("cpu {}: {:.1f}% busy, {}, {} missed\n", name, 100 * cpu["utilization"].get<double>(),
                        counted(sum_of(cpu["tasks"], "jobs"), "job"),
                        counted(sum_of(cpu["tasks"], "deadline_misses"), "deadline"));
  }
  for (const auto& [name, bus] : summary["buses"].items()) {
    text += fmt::format("bus {}: {:.1f}% busy, {}, {} missed", name, 100 * bus["load"].get<double>(),
                        counted(sum_of(bus["messages"], "frames"), "frame"),
                        counted(sum_of(bus["messages"], "deadline_misses"), "deadline"));
    if (const std::int64_t lost = sum_of(bus["messages"], "lost"); lost > 0)
      text += fmt::format(", {} lost", counted(lost, "frame"));
    text += "\n";
  }
  return text;
}

}  // namespace attensim
