#include <attensim/io/output_file.hpp>
#include <attensim/io/text.hpp>
#include <attensim/report/page.hpp>
#include <attensim/study/process_pool.hpp>
#include <attensim/study/sweep.hpp>
#include <attensim/study/total_plots.hpp>
#include <attensim/trace/summary.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace attensim {
namespace {

/// A summary's totals, by their path in it. Misses are summed for each CPU and bus.
Json flat_totals(const Json& summary) {
  Json totals = Json::object();
  for (const char* section : {"loops", "cpus", "buses"}) {
    for (const auto& [name, part] : summary[section].items()) {
      for (const auto& [key, value] : part.items()) {
        if (value.is_primitive()) add_member(totals, fmt::format("{}.{}.{}", section, name, key), value);
        if (key == "peaks") {
          for (const auto& [signal, peak] : value.items())
            add_member(totals, fmt::format("loops.{}.peaks.{}", name, signal), peak);
        } else if (value.is_object())
          add_member(totals, fmt::format("{}.{}.deadline_misses", section, name), sum_of(value, "deadline_misses"));
      }
    }
  }
  return totals;
}

std::vector<std::string> warnings_of(const RunOutcome& outcome) {
  if (outcome.kind != RunOutcome::Kind::finished) return {};
  return outcome.summary.value("warnings", std::vector<std::string>{});
}

/// The runs that differ only in their seed.
struct GridCell {
  std::size_t runs = 0;
  std::size_t passed = 0;
  std::size_t warned = 0;  ///< of those that passed
  std::size_t shown = 0;   ///< the first that failed, or else the first with a warning, or else the first
  std::string fault;
  std::string warning;

  [[nodiscard]] const char* kind() const {
    return passed == 0 ? "fail" : passed < runs ? "mixed" : warned > 0 ? "warned" : "pass";
  }
  [[nodiscard]] std::string label() const {
    if (runs == 1) return warned > 0 ? "pass, warned" : kind();
    return fmt::format("{} of {} pass{}", passed, runs, warned > 0 ? fmt::format(", {} warned", warned) : "");
  }
};

/// A column for each value of the last axis that is not the seed, and a row for each combination of the others.
class PassGrid {
 public:
  explicit PassGrid(const SweepPlan& plan) : plan_(plan), row_axes_(plan.unpooled_axes()) {
    // A long axis reads better down the page.
    if (plan.axes[row_axes_.back()].values.size() > most_columns) return;
    column_axis_ = row_axes_.back();
    row_axes_.pop_back();
  }

  void add(std::size_t index, const RunOutcome& outcome) {
    const std::vector<std::string> values = plan_.values_at(index);
    std::vector<std::string> key;
    for (const std::size_t axis : row_axes_) key.push_back(values[axis]);
    const auto [row, is_new] = cells_.try_emplace(key);
    if (is_new) row_order_.push_back(key);
    GridCell& cell = row->second[column_axis_ ? values[*column_axis_] : ""];
    if (cell.runs++ == 0 || (!outcome.passed() && cell.fault.empty())) {
      cell.shown = index;
      cell.fault = first_fault(outcome);
    }
    if (!outcome.passed()) return;
    ++cell.passed;
    const std::vector<std::string> warnings = warnings_of(outcome);
    if (warnings.empty() || cell.warned++ > 0) return;
    cell.warning = warnings.front();
    if (cell.fault.empty()) cell.shown = index;
  }

  void add_to(Page& page) const {
    const std::vector<std::string> columns =
        column_axis_ ? plan_.axes[*column_axis_].values : std::vector<std::string>{""};
    const std::string link_to = parse_traces(plan_.traces).report ? "report.html" : "";
    page.add_html("<table>\n<tr>");
    for (const std::size_t axis : row_axes_)
      page.add_html("<th rowspan=\"2\">" + escape_html(plan_.axes[axis].path) + "</th>");
    page.add_html(fmt::format("<th colspan=\"{}\">{}</th></tr>\n<tr>", columns.size(),
                              column_axis_ ? escape_html(plan_.axes[*column_axis_].path) : "result"));
    for (const std::string& value : columns) page.add_html("<th>" + escape_html(value) + "</th>");
    page.add_html("</tr>\n");
    for (const auto& key : std::span(row_order_).first(std::min(row_order_.size(), most_rows))) {
      page.add_html("<tr>");
      for (const std::string& value : key) page.add_html("<td>" + escape_html(value) + "</td>");
      for (const std::string& value : columns) {
        const GridCell& cell = cells_.at(key).at(value);
        page.add_html(fmt::format(R"(<td class="{}" title="{}"><a href="{}/{}">{}</a></td>)", cell.kind(),
                                  escape_html(cell.fault.empty() ? cell.warning : cell.fault),
                                  SweepPlan::folder_at(cell.shown), link_to, cell.label()));
      }
      page.add_html("</tr>\n");
    }
    page.add_html("</table>\n");
    if (row_order_.size() > most_rows) page.add_paragraph("The table is cut short. results.csv has every run.");
  }

 private:
  static constexpr std::size_t most_columns = 20;
  static constexpr std::size_t most_rows = 1000;

  const SweepPlan& plan_;
  std::vector<std::size_t> row_axes_;
  std::optional<std::size_t> column_axis_;
  std::vector<std::vector<std::string>> row_order_;
  std::map<std::vector<std::string>, std::map<std::string, GridCell>> cells_;
};

std::string results_row(const SweepPlan& plan, std::size_t index, const RunOutcome& outcome, const Json& columns) {
  std::string row;
  for (const std::string& value : plan.values_at(index)) row += csv_cell(value) + ",";
  row += outcome.passed() ? "true" : "false";
  const Json totals = outcome.kind == RunOutcome::Kind::finished ? flat_totals(outcome.summary) : Json::object();
  for (const auto& column : columns.items()) {
    const Json value = totals.value(column.key(), Json());
    row += "," + (value.is_null() ? "" : value.is_string() ? value.get<std::string>() : value.dump());
  }
  return fmt::format("{},{},{},{}\n", row, SweepPlan::folder_at(index), csv_cell(first_fault(outcome)),
                     csv_cell(fmt::format("{}", fmt::join(warnings_of(outcome), " | "))));
}

}  // namespace

std::string first_fault(const RunOutcome& outcome) {
  if (outcome.kind != RunOutcome::Kind::finished) return outcome.error;
  return outcome.passed() ? "" : outcome.summary["failures"][0].get<std::string>();
}

std::string csv_cell(std::string_view text) {
  std::string cell = replaced(replaced(text, "\n", " "), "\r", " ");
  const bool is_signed = cell.starts_with('-') || cell.starts_with('+');
  if (cell.starts_with('=') || cell.starts_with('@') || cell.starts_with('\t') ||
      (is_signed && cell.find_first_not_of("0123456789.eE+-") != std::string::npos))
    cell.insert(0, "'");
  return cell.find_first_of(",\"") == std::string::npos ? cell : "\"" + replaced(cell, "\"", "\"\"") + "\"";
}

SweepTotals write_sweep_results(const SweepPlan& plan, const std::filesystem::path& csv,
                                const std::filesystem::path& page_file, const std::string& answer) {
  const auto outcome_at = [&](std::size_t index) {
    return RunOutcome::read(csv.parent_path() / SweepPlan::folder_at(index));
  };
  SweepTotals totals;
  PassGrid grid(plan);
  TotalPlots plots(plan);
  Json columns = Json::object();  // runs may differ in their loops, so all are seen before a row is written
  for (std::size_t index = 0; index < plan.size(); ++index) {
    const RunOutcome outcome = outcome_at(index);
    grid.add(index, outcome);
    if (outcome.kind == RunOutcome::Kind::finished) {
      const Json found = flat_totals(outcome.summary);
      columns.update(found);
      plots.add(index, found);
      ++(outcome.passed() ? totals.passed : totals.failed);
      if (outcome.passed() && !warnings_of(outcome).empty()) ++totals.warned;
    } else {
      ++(outcome.kind == RunOutcome::Kind::bad_input ? totals.bad_input : totals.unfinished);
    }
  }

  std::string text;
  for (const Axis& axis : plan.axes) text += csv_cell(axis.path) + ",";
  text += "passed";
  for (const auto& column : columns.items()) text += "," + column.key();
  text += ",folder,failure,warnings\n";
  for (std::size_t index = 0; index < plan.size(); ++index)
    text += results_row(plan, index, outcome_at(index), columns);
  write_file(csv, text);

  const std::string title =
      fmt::format("{} of {} pass on {}", totals.passed, counted(static_cast<std::int64_t>(plan.size()), "run"),
                  plan.scenario_path.filename().string());
  Page page(title);
  page.add_verdict(answer.empty() ? totals.passed == plan.size() : totals.passed > 0,
                   totals.warned > 0 ? fmt::format("{}, {} of them with warnings", title, totals.warned) : title);
  if (!answer.empty()) page.add_paragraph(answer);
  page.add_paragraph(
      "Point at a cell for its first failure or warning, or follow it to that run. results.csv has the totals of every "
      "run.");
  grid.add_to(page);
  plots.add_to(page);
  write_file(page_file, page.html());
  return totals;
}

}  // namespace attensim
