#include <attensim/controller/loop_setup.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/output_file.hpp>
#include <attensim/io/output_folder.hpp>
#include <attensim/io/progress.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/laws/law_kind.hpp>
#include <attensim/report/page.hpp>
#include <attensim/robust/specification.hpp>
#include <attensim/study/attention_curves.hpp>
#include <attensim/study/compare.hpp>
#include <attensim/study/process_pool.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

namespace attensim {
namespace {

using Rows = std::vector<std::vector<std::string>>;

/// Keeps what the user gave wherever the new law can use it, and leaves the rest to the design. `own` is the design of
/// the loop's own law, which sets the specification where a law of `method: sampled` is on either side.
void switch_law(LoopSpec& loop, const std::string& name, const SharedSpecification& own) {
  LoopConfig& config = loop.config;
  if (name == config.law.name && config.law.tracking) return;
  const Method method = traits_of(config.law).knows_held_input ? config.law.method : Method::sampled;
  const LawKind& kind = kind_named(name, method, config.law.tracking.has_value());
  const bool keeps = kind_named(name, method).traits.promise == LawTraits::Promise::envelope;
  if (config.plant.physics && !config.plant.starts_at_rest_input)
    throw InputError(
        "a design for equations or an FMU takes the operating point from the scenario; name this law there");
  if (name != config.law.name && runs_free(config)) {
    config.placement.trigger = Trigger::sensor;
    config.placement.compensation = Compensation::predict;
    loop.automatic_lead = false;
  }
  if (name != config.law.name && (keeps || keeps_envelope(config.law))) {
    loop.goals.gain = own.gain;
    config.law.uncertainty = own.uncertainty;
    if (keeps) config.law.beta = own.beta;
  }
  if (kind.traits.is_anytime() && !traits_of(config.law).is_anytime()) {
    config.grants.kind = Grants::Kind::uniform;
    config.grants.list.clear();
  }
  if (!kind.is_exported() && config.latency.kind == Latency::Kind::emulated)
    config.latency.kind = Latency::Kind::counted;
  config.law = kind.take_over(config.law, loop.goals);
  config.law.name = name;
  config.law.method = keeps ? Method::sampled : Method::paper;
}

struct Contestant {
  std::string law;
  RunOutcome outcome;
  Json charts;
  Json design;
};

std::string resource_share(const Json& summary, const char* section, const std::string& name, const char* key) {
  return name.empty() ? "" : fmt::format("{:.4f}", summary[section][name][key].get<double>());
}

Rows comparison_rows(const Scenario& scenario, const std::vector<Contestant>& contestants) {
  Rows rows{{"loop", "law", "executions", "mean_interval_ms", "bus_load", "cpu_utilization", "realised_rate",
             "peak_state", "decay_violations", "passed", "gain", "proven"}};
  for (const LoopSpec& loop : scenario.loops) {
    for (const auto& [law, outcome, charts, design] : contestants) {
      if (outcome.kind != RunOutcome::Kind::finished) continue;
      const Json& totals = outcome.summary["loops"][loop.config.name];
      const Json& proof = design["loops"][loop.config.name];
      const bool is_proven = proof["holds"] == true && !proof.contains("assessment") &&
                             std::ranges::count(proof["not_covered"], stated_uncertainty) == 0;
      const Json& gain = proof["gain_from_start"];
      const auto figure = [&](const char* key, double scale = 1) {
        return totals[key].is_null() ? "" : fmt::format("{:.4g}", scale * totals[key].get<double>());
      };
      rows.push_back({loop.config.name, law, totals["executions"].dump(), figure("mean_interval_ns", 1e-6),
                      resource_share(outcome.summary, "buses", loop.bus, "load"),
                      resource_share(outcome.summary, "cpus", loop.cpu, "utilization"), figure("realised_rate"),
                      figure("peak_state"), totals["decay_violations"].dump(), outcome.passed() ? "true" : "false",
                      gain.is_null() ? "" : rounded_up(gain.get<double>()), is_proven ? "true" : "false"});
    }
  }
  return rows;
}

/// Empty unless both ran, and the proven periodic law needed no more attention than MAC.
std::string where_mac_loses(const std::string& loop, const std::vector<Contestant>& contestants) {
  const Contestant& mac = *std::ranges::find(contestants, "mac", &Contestant::law);
  const Contestant& sampled = *std::ranges::find(contestants, "sampled", &Contestant::law);
  if (mac.design.is_null() || sampled.design.is_null() || sampled.design["loops"][loop]["holds"] != true) return {};
  const auto interval = [&](const Contestant& contestant) {
    return contestant.outcome.summary["loops"][loop]["mean_interval_ns"].get<Nanoseconds>();
  };
  if (interval(mac) > interval(sampled) + interval(sampled) / 50) return {};
  return fmt::format("In this run of loop {}, MAC gains nothing: its mean interval is {}, and 'law: sampled' holds {}.",
                     loop, rounded_time(interval(mac)), rounded_time(interval(sampled)));
}

std::vector<std::string> comparison_notes(const SystemDesign& own, const std::vector<Contestant>& contestants,
                                          const std::vector<AttentionCurves>& curves) {
  std::vector<std::string> notes{
      "sampled has a gain that is made for its period. periodic has the longest period, if any, at which a K that is "
      "made for continuous time keeps the rate."};
  for (std::size_t i = 0; i < own.loops.size(); ++i) {
    const LoopConfig& loop = own.scenario.loops[i].config;
    notes.push_back(
        loop.law.tracking
            ? fmt::format("Loop {} is compared at its requirements, which are tried and not proven.", loop.name)
            : fmt::format("Loop {} is compared at {}.", loop.name, SharedSpecification(own, i).text()));
    if (const std::string loss = where_mac_loses(loop.name, contestants); !loss.empty()) notes.push_back(loss);
    if (i < curves.size() && !curves[i].points.empty()) notes.push_back(curves[i].conclusion());
  }
  for (const auto& [law, outcome, charts, design] : contestants) {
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

std::string comparison_page(const Scenario& scenario, const std::vector<Contestant>& contestants, Rows rows,
                            const std::vector<std::string>& notes, const std::vector<AttentionCurves>& curves) {
  const std::string title = "Laws compared on " + std::filesystem::path(*scenario.document->source).filename().string();
  Page page(title);
  page.add_html("<h1>" + escape_html(title) + "</h1>\n");
  for (std::string& heading : rows.front()) std::ranges::replace(heading, '_', ' ');
  page.add_table(rows);
  for (const std::string& note : notes) page.add_paragraph(note);
  page.add_html("<p>Reports:");
  for (const Contestant& contestant : contestants) {
    if (contestant.outcome.kind == RunOutcome::Kind::finished)
      page.add_html(fmt::format(" <a href=\"{0}/report.html\">{0}</a>", contestant.law));
  }
  page.add_html("</p>\n");

  for (const LoopSpec& loop : scenario.loops) {
    const std::string& name = loop.config.name;
    page.add_heading("Loop " + name);
    if (const auto own = std::ranges::find(curves, name, &AttentionCurves::loop); own != curves.end())
      own->add_to(page);
    for (const Index output : loop.config.reference.outputs) {
      const std::string signal = output_name(loop.config.plant, output);
      add_overlay(page, contestants, fmt::format("{}.output.{}", name, signal), signal);
    }
    add_overlay(page, contestants, name + ".decay", "Decay of V");
    add_overlay(page, contestants, name + ".intervals", "Intervals");
    for (const Contestant& contestant : contestants) {
      for (Json states : contestant.charts) {
        const std::string id = states["id"];
        if (!id.starts_with(name + ".states")) continue;
        states["id"] = id + "." + contestant.law;
        states["title"] = "States under " + contestant.law;
        page.add_chart(std::move(states));
      }
    }
  }
  return page.html(to_seconds(scenario.duration));
}

Contestant read_contestant(std::string_view law, const std::filesystem::path& folder) {
  RunOutcome outcome = RunOutcome::read(folder);
  if (outcome.kind == RunOutcome::Kind::unfinished)
    throw RunError(fmt::format("the run under {} did not finish: {}", law, outcome.error));
  if (outcome.kind != RunOutcome::Kind::finished) return {std::string(law), std::move(outcome), Json::array(), Json()};
  return {std::string(law), std::move(outcome), Page::charts_in(read_bytes(folder / "report.html")),
          Json::parse(read_bytes(folder / "design.json"))};
}

}  // namespace

std::string compare_laws(const Scenario& scenario, const std::filesystem::path& path, bool plots_attention) {
  if (scenario.loops.empty()) scenario.field()["loops"].fail("there is no loop whose law could be changed");
  ProgressBar bar;
  DesignStore store;
  // Bad input is refused before anything is written.
  const SystemDesign own = design_system(
      scenario, store, [&](const std::string& loop, double share) { bar.show(share, "designing " + loop); });
  OutputFolder folder(path, "compare");
  const SharedDesigns designs(path);
  store.share_through(SharedDesigns::folder_in(path));

  std::vector<std::string_view> names = law_names();
  // Nobody can design the user's own controller for them.
  std::erase_if(names, [&](std::string_view name) {
    return !kind_named(name).traits.knows_held_input &&
           std::ranges::any_of(scenario.loops, [&](const LoopSpec& loop) { return loop.config.law.name != name; });
  });
  std::vector<AttentionCurves> curves = plots_attention ? plan_curves(own) : std::vector<AttentionCurves>{};
  std::vector<std::function<void()>> tasks;
  for (const std::string_view name : names) {
    const auto under_law = [&, name] {
      Scenario variant = scenario;
      for (std::size_t i = 0; i < variant.loops.size(); ++i) switch_law(variant.loops[i], std::string(name), {own, i});
      return variant;
    };
    tasks.emplace_back(
        [&, name, under_law] { RunOutcome::produce(under_law, path / name, {.csv = true, .report = true}, store); });
  }
  for (AttentionCurves& curve : curves) {
    for (AttentionPoint& point : curve.points) tasks.emplace_back([&] { point.design(store); });
  }
  std::vector<std::size_t> indices(tasks.size());
  std::iota(indices.begin(), indices.end(), 0);
  double ended = 0;
  run_in_processes(
      indices, usable_cores(), [&](std::size_t index) { tasks[index](); },
      [&] { bar.show(++ended / static_cast<double>(tasks.size()), "designing and running"); });

  std::vector<Contestant> contestants;
  contestants.reserve(names.size());
  for (const std::string_view name : names) contestants.push_back(read_contestant(name, path / name));
  for (AttentionCurves& curve : curves) {
    for (AttentionPoint& point : curve.points) point.measure(store);
  }
  const Rows rows = comparison_rows(scenario, contestants);
  const std::vector<std::string> notes = comparison_notes(own, contestants, curves);
  std::string csv;
  for (const std::vector<std::string>& row : rows) csv += fmt::format("{}\n", fmt::join(row, ","));
  write_file(folder.add("compare.csv"), csv);
  if (plots_attention) write_file(folder.add("attention.csv"), attention_csv(curves));
  write_file(folder.add("compare.html"), comparison_page(scenario, contestants, rows, notes, curves));
  return fmt::format("{}\n{}\n", aligned(rows), fmt::join(notes, "\n"));
}

}  // namespace attensim
