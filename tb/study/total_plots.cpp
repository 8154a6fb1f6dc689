#include <attensim/io/text.hpp>
#include <attensim/report/line_plot.hpp>
#include <attensim/study/total_plots.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace attensim {
namespace {

// These keep the page under a few MB.
constexpr std::size_t most_labels = 60;
constexpr std::size_t most_plotted_curves = 6;
constexpr std::size_t most_totals = 120;

/// Adds what is new, if there is room.
std::optional<std::size_t> place_among(std::vector<std::string>& known, const std::string& text, std::size_t most) {
  const std::size_t place = std::ranges::find(known, text) - known.begin();
  if (place == most) return std::nullopt;
  if (place == known.size()) known.push_back(text);
  return place;
}

}  // namespace

TotalPlots::TotalPlots(const SweepPlan& plan) : plan_(plan), axes_(plan.unpooled_axes()) {
  for (const std::string& value : plan.axes[axes_.back()].values) place_among(labels_, value, most_labels);
}

void TotalPlots::add(std::size_t index, const Json& totals) {
  const std::vector<std::string> values = plan_.values_at(index);
  std::vector<std::string> others;
  for (const std::size_t axis : std::span(axes_).first(axes_.size() - 1))
    others.push_back(fmt::format("{}={}", plan_.axes[axis].path, values[axis]));
  const auto curve = place_among(curves_, fmt::format("{}", fmt::join(others, ", ")), most_plotted_curves);
  const auto label = place_among(labels_, values[axes_.back()], most_labels);
  for (const auto& [name, value] : totals.items()) {
    if (!value.is_number()) continue;
    if (!curve || !label || !place_among(totals_, name, most_totals)) {
      is_cut_short_ = true;
      continue;
    }
    Mean& mean =
        means_.try_emplace(name, most_labels * most_plotted_curves).first->second[*curve * most_labels + *label];
    mean = {mean.sum + value.get<double>(), mean.count + 1};
  }
}

void TotalPlots::add_to(Page& page) const {
  if (totals_.empty()) return;
  page.add_heading("Totals");
  std::string options;
  std::string figures;
  for (const std::string& name : totals_) {
    const bool is_time = name.ends_with("_ns");
    LinePlot plot{name, plan_.axes[axes_.back()].path, is_time ? "ms" : "", labels_};
    for (std::size_t curve = 0; curve < curves_.size(); ++curve) {
      auto& values = plot.curves.emplace_back(LinePlot::Curve{curves_[curve], {}}).values;
      for (const Mean& mean : std::span(means_.at(name)).subspan(curve * most_labels, labels_.size()))
        values.push_back(mean.count > 0 ? std::optional((is_time ? 1e-6 : 1) * mean.sum / mean.count) : std::nullopt);
    }
    figures += fmt::format("<div{}>{}</div>", options.empty() ? "" : " hidden", plot.html());
    options += fmt::format("<option>{}</option>", escape_html(name));
  }
  page.add_html(fmt::format(
      R"(<select id="total" aria-label="Total" onchange="[...this.nextSibling.children].forEach((plot, k) => plot.hidden = k !== this.selectedIndex))"
      "\">{}</select><div>{}</div>\n",
      options, figures));
  if (axes_.size() < plan_.axes.size()) page.add_paragraph("Each point is a mean over the seeds.");
  if (is_cut_short_) page.add_paragraph("The plots are cut short. results.csv has every total of every run.");
}

}  // namespace attensim
