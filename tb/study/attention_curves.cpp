#include <attensim/controller/loop_setup.hpp>
#include <attensim/io/quantity.hpp>
#include <attensim/report/line_plot.hpp>
#include <attensim/robust/alternatives.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/study/attention_curves.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

AttentionCurves curves_of(const SystemDesign& design, std::size_t index) {
  constexpr Index most_states = 20;
  const LoopConfig& loop = design.scenario.loops[index].config;
  const SharedSpecification own(design, index);
  AttentionCurves curves{loop.name, own.gain};
  if (own.gain == 0 || own.rate == 0 || loop.law.tracking || loop.law.model.states() > most_states) return curves;

  const AttentionPoint centre{{.model = loop.law.model,
                               .alpha = own.rate,
                               .beta = own.beta,
                               .solver = "dense",
                               .saturation = loop.law.saturation,
                               .method = Method::sampled,
                               .uncertainty = own.uncertainty},
                              {.gain = own.gain,
                               .delay = law_context(loop, nullptr).delay,
                               .x0 = loop.plant.start_offset(),
                               .gives_advice = false},
                              true};
  for (const double multiple : {0.25, 0.5, 1.0, 2.0, 4.0}) {
    if (multiple * own.gain < 1) continue;
    curves.points.push_back(centre);
    if (multiple != 1) curves.points.back().goals.gain = round_up(multiple * own.gain, 2);
  }
  for (const double share : {0.0, 0.005, 0.01, 0.02, 0.05}) {
    AttentionPoint& point = curves.points.emplace_back(centre);
    point.varies_gain = false;
    point.law.uncertainty = each_entry_within(share);
  }
  return curves;
}

std::string uncertainty_text(const Uncertainty& uncertainty) {
  const std::optional<double> share = common_share(uncertainty);
  return share ? percent(*share) : "as stated";
}

}  // namespace

SharedSpecification::SharedSpecification(const SystemDesign& design, std::size_t loop) {
  const LoopSpec& spec = design.scenario.loops[loop];
  const std::optional<double>& proven = design.loops[loop].gain_from_start;
  rate = guaranteed_rate(spec.config.law);
  gain = spec.goals.gain > 0 ? spec.goals.gain : proven && *proven < 1e9 ? round_down(std::max(*proven, 1.0), 3) : 0;
  beta = spec.config.law.beta;
  uncertainty = spec.config.law.uncertainty.value_or(Uncertainty{});
}

std::string SharedSpecification::text() const {
  return fmt::format("rate {:.6g} 1/s, {}, beta {:.6g} and uncertainty {}", rate,
                     gain > 0 ? fmt::format("gain {:.6g}", gain) : "any gain", beta, uncertainty_text(uncertainty));
}

DesignedLaw AttentionPoint::design(DesignStore& store) const {
  return store.law(law, goals, goals.gain, [&] {
    LawConfig designed = design_controller(law, goals);
    Certificate certificate = certify(designed, goals.gain);
    return DesignedLaw{std::move(designed), std::move(certificate)};
  });
}

void AttentionPoint::measure(DesignStore& store) {
  const auto [designed, certificate] = design(store);
  if (!certificate.gain || *certificate.gain > goals.gain) return;
  if (certificate.proven_level && *certificate.proven_level < norm_inf(goals.x0)) return;
  period = to_seconds(designed.intervals.front());
  mean_interval = mean_interval_seconds(designed, {.delay = goals.delay});
}

std::string AttentionCurves::conclusion() const {
  constexpr double noticeable = 1.05;
  const AttentionPoint& own =
      *std::ranges::find(points, own_gain, [](const AttentionPoint& point) { return point.goals.gain; });
  if (!own.period || !own.mean_interval)
    return fmt::format("For loop {}, 'method: sampled' proves nothing at that.", loop);
  const double ratio = *own.mean_interval / *own.period;
  return fmt::format(
      "From random starts of loop {}, MAC under 'method: sampled' waits {:.2f} times the best period, {}{}.", loop,
      ratio, rounded_time(std::llround(*own.period * 1e9)),
      ratio < noticeable ? ": MAC gains nothing on this plant, and 'law: sampled' is simpler" : "");
}

void AttentionCurves::add_to(Page& page) const {
  if (points.empty()) return;
  const auto attention = [](std::optional<double> interval) {
    return interval ? std::optional(1 / *interval) : std::nullopt;
  };
  for (const bool against_gain : {true, false}) {
    const std::string across = against_gain ? "gain" : "uncertainty";
    LinePlot plot{"Attention against " + across, across, "executions a second", {}, {{"sampled", {}}, {"mac", {}}}};
    for (const AttentionPoint& point : points) {
      if (point.varies_gain != against_gain) continue;
      const std::string label =
          against_gain ? fmt::format("{:.6g}", point.goals.gain) : uncertainty_text(point.law.uncertainty.value());
      plot.labels.push_back(point.period ? label : label + ": not proven");
      plot.curves[0].values.push_back(attention(point.period));
      plot.curves[1].values.push_back(attention(point.mean_interval));
    }
    page.add_html(plot.html());
  }
  page.add_paragraph(
      "Each point is a design under 'method: sampled', with all else as above. MAC's is a mean over random starts.");
}

std::vector<AttentionCurves> plan_curves(const SystemDesign& design) {
  constexpr std::size_t most_loops = 3;
  std::vector<AttentionCurves> all;
  for (std::size_t i = 0; i < std::min(design.loops.size(), most_loops); ++i) all.push_back(curves_of(design, i));
  return all;
}

std::string attention_csv(const std::vector<AttentionCurves>& curves) {
  std::string csv = "loop,varied,gain,uncertainty,period_ms,mac_mean_interval_ms\n";
  const auto cell = [](std::optional<double> value, double scale) {
    return value ? fmt::format("{:.4g}", scale * *value) : "";
  };
  for (const AttentionCurves& curve : curves) {
    for (const AttentionPoint& point : curve.points) {
      csv += fmt::format("{},{},{},{},{},{}\n", curve.loop, point.varies_gain ? "gain" : "uncertainty",
                         point.goals.gain, cell(common_share(point.law.uncertainty.value()), 1),
                         cell(point.period, 1e3), cell(point.mean_interval, 1e3));
    }
  }
  return csv;
}

}  // namespace attensim
