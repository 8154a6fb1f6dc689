#include <attensim/report/line_plot.hpp>
#include <attensim/report/page.hpp>
#include <attensim/robust/digits.hpp>

#include <fmt/format.h>

#include <array>

namespace attensim {
namespace {

constexpr double plot_left = 70;
constexpr double plot_width = 620;
constexpr double plot_bottom = 230;
constexpr double plot_height = 205;

std::string svg_text(double x, double y, std::string_view anchor, std::string_view words) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor, escape_html(words));
}

}  // namespace

std::string LinePlot::html() const {
  constexpr std::array colours{"#1f6fd0", "#d9730d", "#16794c", "#b0478f", "#7a4fb5", "#555555"};
  constexpr int steps = 4;
  double largest = 0;
  double least = 0;
  for (const Curve& curve : curves) {
    for (const std::optional<double>& value : curve.values) {
      largest = std::max(largest, value.value_or(0));
      least = std::min(least, value.value_or(0));
    }
  }
  const double bottom = least < 0 ? -round_up(-least, 1) : 0;
  const double top = bottom + (largest > bottom ? steps * round_up((largest - bottom) / steps, 1) : 1);
  const auto x_of = [&](std::size_t i) {
    return plot_left + plot_width * (static_cast<double>(i) + 0.5) / static_cast<double>(labels.size());
  };
  const auto y_of = [&](double value) { return plot_bottom - plot_height * (value - bottom) / (top - bottom); };

  std::string svg =
      svg_text(0, 12, "start", unit) + svg_text(plot_left + plot_width / 2, plot_bottom + 38, "middle", across);
  for (int step = 0; step <= steps; ++step) {
    const double value = bottom + (top - bottom) * step / steps;
    svg += fmt::format(R"(<path d="M{} {:.1f}h{}" stroke="#e3e6eb"/>)", plot_left, y_of(value), plot_width) +
           svg_text(plot_left - 6, y_of(value) + 4, "end", fmt::format("{:.3g}", value));
  }
  for (std::size_t i = 0; i < labels.size(); i += 1 + labels.size() / 11)
    svg += svg_text(x_of(i), plot_bottom + 18, "middle", labels[i]);

  std::string legend;
  for (std::size_t k = 0; k < curves.size(); ++k) {
    const char* colour = colours.at(k % colours.size());
    if (!curves[k].name.empty())
      legend += fmt::format(R"(<span class="legend"><i style="background:{}"></i>{}</span>)", colour,
                            escape_html(curves[k].name));
    std::string path;
    for (std::size_t i = 0; i < labels.size(); ++i) {
      const std::optional<double>& value = curves[k].values[i];
      if (!value) continue;
      path += fmt::format("{}{:.1f} {:.1f}", i > 0 && curves[k].values[i - 1] ? 'L' : 'M', x_of(i), y_of(*value));
      svg += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="4" fill="{}"><title>{:.3g}</title></circle>)", x_of(i),
                         y_of(*value), colour, *value);
    }
    svg += fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="2"/>)", path, colour);
  }
  return fmt::format(
      R"(<figure><figcaption>{}{}</figcaption><svg viewBox="0 0 700 275" width="700" font-size="12">{}</svg></figure>)"
      "\n",
      escape_html(title), legend, svg);
}

}  // namespace attensim
