#include <attensim/io/errors.hpp>
#include <attensim/io/output_file.hpp>
#include <attensim/io/output_folder.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/laws/law_kind.hpp>
#include <attensim/report/page.hpp>
#include <attensim/study/compare.hpp>
#include <attensim/study/process_pool.hpp>

#include <fmt/format.h>

#include <numeric>

namespace attensim {
namespace {

using Rows = std::vector<std::vector<std::string>>;

/// Keeps what the user gave wherever the new law can use it, and leaves the rest to the design.
void switch_law(LoopSpec& loop, const std::string& name) {
  LoopConfig& config = loop.config;
  const LawKind& kind = kind_named(name);
  if (kind.traits.is_anytime() && !traits_of(config.law).is_anytime()) {
    config.grants.kind = Grants::Kind::uniform;
    config.grants.list.clear();
  }
  if (!kind.is_exported() && config.latency.kind == Latency::Kind::emulated)
    config.latency.kind = Latency::Kind::counted;
  config.law = kind.take_over(config.law, loop.goals);
  config.law.name = name;
}

struct Contestant {
  std::string law;
  RunOutcome outcome;
  Json charts;
};

std::string resource_share(const Json& summary, const char* section, const std::string& name, const char* key) {
  return name.empty() ? "" : fmt::format("{:.4f}", summary[section][name][key].get<double>());
}

Rows comparison_rows(const Scenario& scenario, const std::vector<Contestant>& contestants) {
  Rows rows{{"loop", "law", "executions", "mean_interval_ms", "bus_load", "cpu_utilization", "realised_rate",
             "peak_state", "decay_violations", "passed"}};
  for (const LoopSpec& loop : scenario.loops) {
    for (const auto& [law, outcome, charts] : contestants) {
      if (outcome.kind != RunOutcome::Kind::finished) continue;
      const Json& totals = outcome.summary["loops"][loop.config.name];
      const auto figure = [&](const char* key, double scale = 1) {
        return totals[key].is_null() ? "" : fmt::format("{:.4g}", scale * totals[key].get<double>());
      };
      rows.push_back({loop.config.name, law, totals["executions"].dump(), figure("mean_interval_ns", 1e-6),
                      resource_share(outcome.summary, "buses", loop.bus, "load"),
                      resource_share(outcome.summary, "cpus", loop.cpu, "utilization"), figure("realised_rate"),
                      figure("peak_state"), totals["decay_violations"].dump(), outcome.passed() ? "true" : "false"});
    }
  }
  return rows;
}

std::vector<std::string> comparison_notes(const std::vector<Contestant>& contestants) {
  std::vector<std::string> notes{
      "periodic has the longest period, if any, at which this K keeps the rate. A gain that is made for its period can "
      "be held for longer."};
  for (const auto& [law, outcome, charts] : contestants) {
    if (outcome.kind != RunOutcome::Kind::finished) {
      notes.push_back(fmt::format("{} did not run: {}", law, outcome.error));
    } else if (!outcome.passed()) {
      notes.push_back(fmt::format("{} first fails {}", law, outcome.summary["failures"][0].get<std::string>()));
    }
  }
  return notes;
}

std::string aligned(const Rows& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const std::vector<std::string>& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], row[column].size());
  }
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::size_t width = widths[column];
      const std::string& cell = row[column].empty() ? "-" : row[column];
      text += column < 2 ? fmt::format("{:<{}}  ", cell, width)
                         : fmt::format("{:>{}}{}", cell, width, column + 1 < row.size() ? "  " : "\n");
    }
  }
  return text;
}

/// Null if the law did not run, or its report does not draw this loop.
Json chart_of(const Contestant& contestant, const std::string& id) {
  for (const Json& chart : contestant.charts) {
    if (chart["id"] == id) return chart;
  }
  return {};
}

/// The first series of one chart, from every law. V is divided by its start, as the laws may differ in P.
void add_overlay(Page& page, const std::vector<Contestant>& contestants, const std::string& id,
                 const std::string& title) {
  Json overlay;
  Json all = Json::array();
  for (const Contestant& contestant : contestants) {
    Json chart = chart_of(contestant, id);
    if (chart.is_null()) continue;
    Json& series = all.emplace_back(chart["series"][0]);
    series["name"] = contestant.law;
    Json& points = series["points"];
    if (const double start = points.size() > 1 ? points[1].get<double>() : 0; chart.contains("log") && start > 0) {
      for (std::size_t i = 1; i < points.size(); i += 2)
        points[i] = static_cast<float>(points[i].get<double>() / start);
      chart["unit"] = "V / V(0), log scale";
    }
    overlay = std::move(chart);
  }
  if (overlay.is_null()) return;
  overlay["title"] = title;
  overlay["series"] = std::move(all);
  page.add_chart(std::move(overlay));
}

std::string comparison_page(const Scenario& scenario, const std::vector<Contestant>& contestants, Rows rows) {
  const std::string title = "Laws compared on " + std::filesystem::path(*scenario.document->source).filename().string();
  Page page(title);
  page.add_html("<h1>" + escape_html(title) + "</h1>\n");
  for (std::string& heading : rows.front()) std::ranges::replace(heading, '_', ' ');
  page.add_table(rows);
  for (const std::string& note : comparison_notes(contestants)) page.add_paragraph(note);
  page.add_html("<p>Reports:");
  for (const Contestant& contestant : contestants) {
    if (contestant.outcome.kind == RunOutcome::Kind::finished)
      page.add_html(fmt::format(" <a href=\"{0}/report.html\">{0}</a>", contestant.law));
  }
  page.add_html("</p>\n");

  for (const LoopSpec& loop : scenario.loops) {
    const std::string& name = loop.config.name;
    page.add_heading("Loop " + name);
    add_overlay(page, contestants, name + ".decay", "Decay of V");
    add_overlay(page, contestants, name + ".intervals", "Intervals");
    for (const Contestant& contestant : contestants) {
      Json states = chart_of(contestant, name + ".states");
      if (states.is_null()) continue;
      states["id"] = name + ".states." + contestant.law;
      states["title"] = "States under " + contestant.law;
      page.add_chart(std::move(states));
    }
  }
  return page.html(to_seconds(scenario.duration));
}

}  // namespace

std::string compare_laws(const Scenario& scenario, const std::filesystem::path& path) {
  if (scenario.loops.empty()) scenario.field()["loops"].fail("there is no loop whose law could be changed");
  design_system(scenario);  // bad input is refused before anything is written
  OutputFolder folder(path, "compare");

  const std::vector<std::string_view> names = law_names();
  std::vector<std::size_t> indices(names.size());
  std::iota(indices.begin(), indices.end(), 0);
  const auto under_law = [&](std::size_t index) {
    Scenario variant = scenario;
    for (LoopSpec& loop : variant.loops) switch_law(loop, std::string(names[index]));
    return variant;
  };
  run_in_processes(
      indices, usable_cores(),
      [&](std::size_t index) {
        RunOutcome::produce([&] { return under_law(index); }, path / names[index], {.csv = true, .report = true});
      },
      [] {});

  std::vector<Contestant> contestants;
  for (const std::string_view name : names) {
    const RunOutcome outcome = RunOutcome::read(path / name);
    if (outcome.kind == RunOutcome::Kind::unfinished)
      throw RunError(fmt::format("the run under {} did not finish: {}", name, outcome.error));
    contestants.push_back({std::string(name), outcome,
                           outcome.kind == RunOutcome::Kind::finished
                               ? Page::charts_in(read_bytes(path / name / "report.html"))
                               : Json::array()});
  }
  const Rows rows = comparison_rows(scenario, contestants);
  std::string csv;
  for (const std::vector<std::string>& row : rows) csv += fmt::format("{}\n", fmt::join(row, ","));
  write_file(folder.add("compare.csv"), csv);
  write_file(folder.add("compare.html"), comparison_page(scenario, contestants, rows));
  return fmt::format("{}\n{}\n", aligned(rows), fmt::join(comparison_notes(contestants), "\n"));
}

}  // namespace attensim
