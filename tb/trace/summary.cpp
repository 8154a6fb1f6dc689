#include <attensim/io/text.hpp>
#include <attensim/trace/summary.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

Json loop_summary(const Bench::LoopPart& part) {
  const LoopTotals& totals = part.monitor.totals();
  Json json;
  json["law"] = part.spec.config.law.name;
  json["executions"] = totals.executions;
  json["mean_interval_ns"] =
      totals.executions > 0 ? std::llround(totals.summed_intervals / static_cast<double>(totals.executions)) : 0;
  json["decay_violations"] = totals.decay_violations.count;
  json["late_actuations"] = totals.late.count;
  json["infeasible"] = totals.infeasible.count;
  json["limited"] = totals.limited;
  json["at_rest"] = totals.at_rest;
  json["retries"] = totals.retries;
  json["realised_rate"] = or_null(totals.realised_rate);
  json["worst_delay_ns"] = totals.worst_delay;
  json["worst_compute_ns"] = totals.worst_compute;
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
  json["utilization"] = share_of_run(part.cpu.busy_time());
  Json& tasks = json["tasks"] = Json::object();
  for (const auto& entry : part.monitor.entries())
    add_member(tasks, entry.task, response_summary("jobs", entry.totals));
  for (const PeriodicTask& task : part.tasks) {
    if (task.skipped() > 0) tasks[part.monitor.entries()[task.initiator()].task]["skipped"] = task.skipped();
  }
  return json;
}

Json bus_summary(const Bench::BusPart& part) {
  Json json;
  json["load"] = share_of_run(part.bus.busy_time());
  Json& messages = json["messages"] = Json::object();
  for (const auto& entry : part.monitor.entries())
    add_member(messages, entry.message->name, response_summary("frames", entry.totals));
  return json;
}

std::int64_t sum_of(const Json& entries, const char* key) {
  std::int64_t sum = 0;
  for (const Json& entry : entries) sum += entry[key].get<std::int64_t>();
  return sum;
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
  std::string line =
      fmt::format("{}, {}, mean interval {:.4g} ms", loop["law"].get<std::string>(),
                  counted(loop["executions"], "execution"), loop["mean_interval_ns"].get<double>() / 1e6);
  if (!loop["realised_rate"].is_null())
    line += fmt::format(", decay rate {:.3g} 1/s", loop["realised_rate"].get<double>());
  if (loop["worst_delay_ns"] > 0)
    line += fmt::format(", worst delay {:.3g} ms", loop["worst_delay_ns"].get<double>() / 1e6);
  return line;
}

}  // namespace

Json summary_json(Bench& bench, const std::vector<Failure>& failures) {
  Json json;
  json["version"] = Scenario::version;
  json["passed"] = failures.empty();
  json["failures"] = Json::array();
  for (const Failure& failure : failures) json["failures"].push_back(failure.text);
  json["warnings"] = Json::array();
  for (const Failure& warning : find_warnings(bench)) json["warnings"].push_back(warning.text);
  json["simulated_ns"] = now();
  for (const char* section : {"loops", "cpus", "buses"}) json[section] = Json::object();
  for (const auto& part : bench.loops) add_member(json["loops"], part.spec.config.name, loop_summary(part));
  for (const auto& part : bench.cpus) add_member(json["cpus"], part.spec.name, cpu_summary(part));
  for (const auto& part : bench.buses) add_member(json["buses"], part.spec.name, bus_summary(part));
  return json;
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
    text += fmt::format("bus {}: {:.1f}% busy, {}, {} missed\n", name, 100 * bus["load"].get<double>(),
                        counted(sum_of(bus["messages"], "frames"), "frame"),
                        counted(sum_of(bus["messages"], "deadline_misses"), "deadline"));
  }
  return text;
}

}  // namespace attensim
