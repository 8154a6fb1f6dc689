#include <attensim/io/text.hpp>
#include <attensim/report/run_report.hpp>
#include <attensim/trace/summary.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

// These keep the page under 3 MB: a point takes at most 26 bytes, and the timeline under 1 MB.
constexpr std::size_t most_points = 62'000;
constexpr std::size_t most_charted_loops = 8;
constexpr std::size_t most_rows = 100;

using Table = std::vector<std::vector<std::string>>;

std::string time_cell(const Json& nanoseconds) {
  return nanoseconds.is_null() ? "unbounded" : rounded_time(nanoseconds);
}

void add_findings(Page& page, const std::vector<Finding>& findings, const char* kind, double within) {
  if (findings.empty()) return;
  page.add_html("<ul>\n");
  for (std::size_t i = 0; i < std::min(findings.size(), most_rows); ++i) {
    page.add_html(fmt::format("<li class=\"{0}\"><a href=\"#at={1:.9f}&amp;within={2:.9f}\">{0} {3}</a></li>\n", kind,
                              to_seconds(findings[i].time), within, escape_html(findings[i].text)));
  }
  if (findings.size() > most_rows)
    page.add_html(fmt::format("<li>and {} more in summary.json</li>\n", findings.size() - most_rows));
  page.add_html("</ul>\n");
}

Table loop_table(const Json& summary) {
  Table table{{"loop", "law", "executions", "mean interval", "decay rate", "peak state", "worst delay", "violations",
               "late", "infeasible"}};
  for (const auto& [name, loop] : summary["loops"].items()) {
    if (table.size() > most_rows) break;
    const Json& rate = loop["realised_rate"];
    table.push_back({name, loop["law"], loop["executions"].dump(), time_cell(loop["mean_interval_ns"]),
                     rate.is_null() ? "-" : fmt::format("{:.3g} 1/s", rate.get<double>()),
                     fmt::format("{:.4g}", loop["peak_state"].get<double>()), time_cell(loop["worst_delay_ns"]),
                     loop["decay_violations"].dump(), loop["late_actuations"].dump(), loop["infeasible"].dump()});
  }
  return table;
}

void add_resources(Table& table, const Json& resources, const std::vector<ResourceBounds>& bounds,
                   const std::array<const char*, 3>& keys) {
  const auto [share, entries, count] = keys;
  auto resource_bounds = bounds.begin();
  for (const auto& [name, resource] : resources.items()) {
    const auto& bounded = resource_bounds++->entries;
    auto bound = bounded.begin();
    for (const auto& [entry_name, entry] : resource[entries].items()) {
      if (table.size() > most_rows) return;
      // Guests come last, and the design has nothing on them.
      const std::string bound_cell = bound == bounded.end() ? "not covered" : time_cell(or_null(bound++->response));
      table.push_back({fmt::format("{}: {}", name, entry_name),
                       fmt::format("{:.1f}%", 100 * resource[share].get<double>()), entry[count].dump(),
                       time_cell(entry["worst_response_ns"]), bound_cell, entry["deadline_misses"].dump()});
    }
  }
}

}  // namespace

RunReport::RunReport(Bench& bench) : timeline_(bench) {
  const std::size_t charted = std::min(bench.loops.size(), most_charted_loops);
  for (std::size_t i = 0; i < charted; ++i)
    loops_.emplace_back(bench.loops[i], bench.scenario.duration, most_points / charted);
}

std::string RunReport::html(const SystemDesign& design, const Verdict& verdict, const Json& summary) {
  const std::string name = std::filesystem::path(*design.scenario.document->source).filename();
  Page page(fmt::format("{}: {}", verdict.failures.empty() ? "PASS" : "FAIL", name));
  page.add_verdict(verdict.failures.empty(), fmt::format("{}, {} simulated", name, format_time(now())));
  add_findings(page, verdict.failures, "failure", timeline_.readable_seconds());
  add_findings(page, verdict.warnings, "warning", timeline_.readable_seconds());
  page.add_table(loop_table(summary));

  for (std::size_t i = 0; i < loops_.size(); ++i) {
    page.add_heading("Loop " + design.scenario.loops[i].config.name);
    page.add_paragraph("By design: " + design.verdict(i));
    if (const Json& totals = summary["loops"][design.scenario.loops[i].config.name]; totals.contains("steps"))
      page.add_paragraph(fmt::format("In this run, at worst: {}.", step_totals_text(totals)));
    loops_[i].add_to(page);
  }
  if (design.loops.size() > loops_.size())
    page.add_paragraph(
        fmt::format("Only the first {} loops are drawn. The CSV files and the waveforms have all.", loops_.size()));

  if (Json timeline = timeline_.finish(); !timeline.is_null()) {
    page.add_heading("CPUs and buses");
    page.add_chart(std::move(timeline));
    Table table{{"task or message", "its resource's load", "count", "worst response", "bound", "misses"}};
    add_resources(table, summary["cpus"], design.timing.cpus, {"utilization", "tasks", "jobs"});
    add_resources(table, summary["buses"], design.timing.buses, {"load", "messages", "frames"});
    page.add_table(table);
    if (table.size() > most_rows) page.add_paragraph("The table is cut short. summary.json has all of it.");
  }
  return page.html(to_seconds(now()));
}

}  // namespace attensim
