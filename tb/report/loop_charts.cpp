#include <attensim/report/loop_charts.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

constexpr Index most_curves = 8;

Index curves_for(Index signals) { return std::min(signals, most_curves); }

/// The last curve stands for all the signals when there are too many to draw.
void add_signals(std::vector<Envelope>& curves, Nanoseconds time, const Vector& values) {
  for (Index i = 0; i < std::ssize(curves); ++i) {
    curves[i].add(time, i == most_curves - 1 && values.size() > most_curves ? values.cwiseAbs().maxCoeff() : values[i]);
  }
}

Json make_series(const std::string& name, const char* style, Envelope& envelope) {
  return {{"name", name}, {"style", style}, {"points", envelope.finish()}};
}

Json signal_series(char symbol, const char* style, std::vector<Envelope>& curves, Index signals) {
  Json all = Json::array();
  for (Index i = 0; i < std::ssize(curves); ++i) {
    const bool stands_for_all = i == most_curves - 1 && signals > most_curves;
    all.push_back(make_series(stands_for_all ? fmt::format("largest |{0}| of {0}1 to {0}{1}", symbol, signals)
                                             : fmt::format("{}{}", symbol, i + 1),
                              style, curves[i]));
  }
  return all;
}

/// Two points a slice for a curve, three for a held signal, and about as much for a delay.
std::size_t points_per_slice(const LinearSystem& system) {
  return 2 * (curves_for(system.states()) + 2) + 3 * (curves_for(system.inputs()) + 3);
}

}  // namespace

LoopCharts::LoopCharts(Bench::LoopPart& part, Nanoseconds duration, std::size_t most_points)
    : part_(part),
      config_(part.spec.config),
      slices_(duration, std::min<std::size_t>(2000, most_points / points_per_slice(config_.plant.system))),
      states_(curves_for(config_.plant.system.states()), Envelope(slices_, false)),
      inputs_(curves_for(config_.plant.system.inputs()), Envelope(slices_, true)),
      value_(slices_, false),
      bound_(slices_, false),
      interval_(slices_, true),
      rate_(slices_, true) {
  subscriptions_.add(part.loop.plant().points, [this](const PlantPoint& point) { record(point); });
  subscriptions_.add(part.monitor.ended, [this](const Execution& execution) { record(execution); });
}

void LoopCharts::record(const PlantPoint& point) {
  add_signals(states_, point.time, point.x);
  value_.add(point.time, part_.monitor.value_of(point.x));
  if (const Execution* execution = part_.monitor.current()) bound_.add(point.time, execution->bound_at(point.time));
}

void LoopCharts::record(const Execution& execution) {
  const ControlJob& job = execution.job;
  add_signals(inputs_, execution.actuation, execution.u);
  interval_.add(execution.actuation, 1e3 * to_seconds(execution.interval));
  rate_.add(execution.actuation, job.decision.rate);

  const Nanoseconds sampled = execution.sample.time;
  Delay& longest = delays_[slices_.index(sampled)];
  if (execution.arrival - sampled <= longest.total) return;
  longest = {
      sampled,
      execution.arrival - sampled,
      {job.release - sampled, job.finish - job.release - job.execution, job.execution, execution.arrival - job.finish}};
}

Json LoopCharts::chart(const std::string& id, const std::string& title, const std::string& unit, Json series) const {
  return {{"id", config_.name + "." + id},
          {"title", title},
          {"kind", "signals"},
          {"unit", unit},
          {"series", std::move(series)}};
}

Json LoopCharts::delay_chart() const {
  const bool has_budget = config_.placement.compensation == Compensation::predict;
  Json chart{{"id", config_.name + ".delay"},
             {"title", "Delay from sample to arrival"},
             {"kind", "delays"},
             {"unit", "delay (ms)"},
             {"parts", {"sensor bus", "CPU wait", "LP", "actuator bus"}},
             {"budget", has_budget ? 1e3 * to_seconds(config_.placement.delay_budget) : 0},
             {"bars", Json::array()}};
  for (const auto& [slice, delay] : delays_) {
    Json& bar = chart["bars"].emplace_back(Json::array({to_digits(to_seconds(delay.time), 8)}));
    for (const Nanoseconds part : delay.parts) bar.push_back(to_digits(1e3 * to_seconds(part), 5));
  }
  return chart;
}

void LoopCharts::add_to(Page& page) {
  const LinearSystem& system = config_.plant.system;
  page.add_chart(chart("states", "States", "x (plant's units)", signal_series('x', "line", states_, system.states())));
  page.add_chart(chart("inputs", "Inputs", "u (plant's units)", signal_series('u', "step", inputs_, system.inputs())));

  Json decay =
      config_.law.plan
          ? chart("decay", "The state against its envelope", "|x|, log scale",
                  {make_series("|x|", "line", value_), make_series("envelope", "dashed", bound_)})
          : chart("decay", "V against its bound", "V = |P x|, log scale",
                  {make_series("V", "line", value_), make_series("bound since the last input", "dashed", bound_)});
  decay["log"] = true;
  page.add_chart(std::move(decay));

  Json intervals =
      chart("intervals", "Intervals", "interval (ms)", Json::array({make_series("interval", "dots", interval_)}));
  Json rates = chart("rates", "Decay rates promised", "rate (1/s)", Json::array({make_series("rate", "step", rate_)}));
  intervals["zero"] = rates["zero"] = true;
  page.add_chart(std::move(intervals));
  page.add_chart(std::move(rates));
  if (!part_.spec.is_ideal()) page.add_chart(delay_chart());
}

}  // namespace attensim
