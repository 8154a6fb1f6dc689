#include <attensim/kernel/clock.hpp>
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

/// Those of the reference first, and then any others that are not just states.
std::vector<Index> outputs_to_show(const LoopConfig& loop) {
  std::vector<Index> outputs = loop.reference.outputs;
  for (Index output = 0; output < loop.plant.C.rows(); ++output) {
    if (std::ranges::count(outputs, output) == 0) outputs.push_back(output);
  }
  outputs.resize(curves_for(std::ssize(outputs)));
  return outputs;
}

double largest_value(const Json& series) {
  double largest = 0;
  for (std::size_t i = 1; i < series["points"].size(); i += 2)
    largest = std::max(largest, std::abs(series["points"][i].get<double>()));
  return largest;
}

/// Curves share an axis if the smallest of them still shows on it. Each group keeps the order of its curves.
std::vector<std::vector<std::size_t>> of_like_size(const Json& all) {
  constexpr double widest_ratio = 8;
  std::multimap<double, std::size_t, std::greater<>> by_size;
  for (std::size_t i = 0; i < all.size(); ++i) by_size.emplace(largest_value(all[i]), i);
  std::vector<std::vector<std::size_t>> groups;
  double top = 0;
  for (const auto& [size, index] : by_size) {
    if (groups.empty() || (size > 0 && size < top / widest_ratio)) {
      groups.emplace_back();
      top = size;
    }
    groups.back().insert(std::ranges::upper_bound(groups.back(), index), index);
  }
  std::ranges::sort(groups);
  return groups;
}

void add_limit(Json& chart, Nanoseconds from, Nanoseconds to, double level) {
  if (from < to) chart["limits"].push_back({to_seconds(from), to_seconds(to), to_digits(level, 7)});
}

void add_bound(Json& chart, const Vector& bounds, Index signal) {
  if (bounds.size() == 0 || std::isinf(bounds[signal])) return;
  for (const double side : {1.0, -1.0}) add_limit(chart, 0, now(), side * bounds[signal]);
}

void add_step_limits(Json& chart, const StepFigures& step, const StepLimits& limits) {
  const auto add = [&](Nanoseconds from, Nanoseconds to, double share) {
    add_limit(chart, from, std::min(to, step.until), step.target + (share - 1) * step.size);
  };
  if (limits.overshoot) add(step.at, step.until, 1 + *limits.overshoot);
  if (limits.rise_time && step.rise_start != never) add(step.rise_start, step.rise_start + *limits.rise_time, 0.9);
  for (const double side : {1.0, -1.0}) {
    if (limits.settling_time) add(step.at + *limits.settling_time, step.until, 1 + side * settling_band);
    if (limits.steady_error) add(step.until - (step.until - step.at) / 20, step.until, 1 + side * *limits.steady_error);
  }
}

/// Two points a slice for a curve, three for a held signal, and about as much for a delay.
std::size_t points_per_slice(const LoopConfig& loop) {
  const LinearSystem& system = loop.plant.system;
  return 2 * (curves_for(system.states()) + outputs_to_show(loop).size() + 2) + 3 * (curves_for(system.inputs()) + 3);
}

}  // namespace

LoopCharts::LoopCharts(Bench::LoopPart& part, Nanoseconds duration, std::size_t most_points)
    : part_(part),
      config_(part.spec.config),
      slices_(duration, std::min<std::size_t>(2000, most_points / points_per_slice(config_))),
      states_(curves_for(config_.plant.system.states()), Envelope(slices_, false)),
      inputs_(curves_for(config_.plant.system.inputs()), Envelope(slices_, true)),
      shown_outputs_(outputs_to_show(config_)),
      outputs_(shown_outputs_.size(), Envelope(slices_, false)),
      value_(slices_, false),
      bound_(slices_, false),
      interval_(slices_, true),
      rate_(slices_, true) {
  subscriptions_.add(part.loop.plant().points, [this](const PlantPoint& point) { record(point); });
  subscriptions_.add(part.monitor.ended, [this](const Execution& execution) { record(execution); });
}

void LoopCharts::record(const PlantPoint& point) {
  add_signals(states_, point.time, point.x);
  for (std::size_t k = 0; k < outputs_.size(); ++k) outputs_[k].add(point.time, point.y[shown_outputs_[k]]);
  if (config_.law.tracking) return;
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
  const Nanoseconds ready = std::max(job.release, sampled);  // a timer's job samples after its release
  longest = {sampled,
             execution.arrival - sampled,
             {ready - sampled, job.finish - ready - job.execution, job.execution, execution.arrival - job.finish}};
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
  Json chart{
      {"id", config_.name + ".delay"},
      {"title", "Delay from sample to arrival"},
      {"kind", "delays"},
      {"unit", "delay (ms)"},
      {"parts", {"sensor bus", "CPU wait", traits_of(config_.law).solves_programs ? "LP" : "law", "actuator bus"}},
      {"budget", has_budget ? 1e3 * to_seconds(config_.placement.delay_budget) : 0},
      {"bars", Json::array()}};
  for (const auto& [slice, delay] : delays_) {
    Json& bar = chart["bars"].emplace_back(Json::array({to_digits(to_seconds(delay.time), 8)}));
    for (const Nanoseconds part : delay.parts) bar.push_back(to_digits(1e3 * to_seconds(part), 5));
  }
  return chart;
}

void LoopCharts::add_output_charts(Page& page) {
  constexpr std::size_t most_drawn_steps = 200;
  const PlantConfig& plant = config_.plant;
  const Manoeuvre& required = part_.spec.goals.manoeuvre;
  for (std::size_t k = 0; k < outputs_.size(); ++k) {
    const Index output = shown_outputs_[k];
    const std::string name = output_name(plant, output);
    Json series = Json::array({make_series(name, "line", outputs_[k])});
    const bool has_reference = k < config_.reference.outputs.size();
    if (has_reference) {
      Envelope reference(slices_, true);
      if (config_.reference.set_points.front().at > 0) reference.add(0, 0);
      for (const SetPoint& point : config_.reference.set_points) {
        if (point.at <= now()) reference.add(point.at, point.value[output]);
      }
      series.push_back(make_series("reference", "step", reference));
    }
    Json drawn = chart("output." + name, has_reference ? name + " against its reference" : "Output " + name, name,
                       std::move(series));
    const std::vector<StepFigures>& steps = part_.monitor.steps()->steps();
    for (const StepFigures& step : std::span(steps).first(std::min(steps.size(), most_drawn_steps))) {
      if (step.output == output) add_step_limits(drawn, step, required.limits);
    }
    add_bound(drawn, required.bounds, plant.system.states() + plant.system.inputs() + output);
    page.add_chart(std::move(drawn));
  }
}

/// For `count` of the plant's signals, from the `first` of signal_names().
void LoopCharts::add_signal_charts(Page& page, const char* id, const char* title, const char* style,
                                   std::vector<Envelope>& curves, Index first, Index count) const {
  const std::vector<std::string> names = signal_names(config_.plant);
  const auto stands_for_all = [&](Index i) { return i == most_curves - 1 && count > most_curves; };
  Json all = Json::array();
  for (Index i = 0; i < std::ssize(curves); ++i) {
    const std::string name = stands_for_all(i)
                                 ? fmt::format("largest of {} to {}", names[first], names[first + count - 1])
                                 : names[first + i];
    all.push_back(make_series(name, style, curves[i]));
  }
  int number = 0;
  for (const std::vector<std::size_t>& group : of_like_size(all)) {
    Json drawn = chart(++number == 1 ? id : fmt::format("{}{}", id, number), title, "plant's units", Json::array());
    for (const std::size_t i : group) {
      drawn["series"].push_back(std::move(all[i]));
      if (!stands_for_all(static_cast<Index>(i)))
        add_bound(drawn, part_.spec.goals.manoeuvre.bounds, first + static_cast<Index>(i));
    }
    page.add_chart(std::move(drawn));
  }
}

void LoopCharts::add_to(Page& page) {
  const LinearSystem& system = config_.plant.system;
  add_output_charts(page);
  add_signal_charts(page, "states", "States", "line", states_, 0, system.states());
  add_signal_charts(page, "inputs", "Inputs", "step", inputs_, system.states(), system.inputs());
  Json decay =
      config_.law.plan
          ? chart("decay", "The state against its envelope", "|x|, log scale",
                  {make_series("|x|", "line", value_), make_series("envelope", "dashed", bound_)})
          : chart("decay", "V against its bound", "V = |P x|, log scale",
                  {make_series("V", "line", value_), make_series("bound since the last input", "dashed", bound_)});
  decay["log"] = true;
  if (!config_.law.tracking) page.add_chart(std::move(decay));

  Json intervals =
      chart("intervals", "Intervals", "interval (ms)", Json::array({make_series("interval", "dots", interval_)}));
  Json rates = chart("rates", "Decay rates promised", "rate (1/s)", Json::array({make_series("rate", "step", rate_)}));
  intervals["zero"] = rates["zero"] = true;
  page.add_chart(std::move(intervals));
  if (!config_.law.tracking) page.add_chart(std::move(rates));
  if (!part_.spec.is_ideal()) page.add_chart(delay_chart());
}

}  // namespace attensim
