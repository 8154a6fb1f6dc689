#include <attensim/io/quantity.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/system/step_judge.hpp>

#include <fmt/format.h>

#include <set>

namespace attensim {

StepJudge::StepJudge(const LoopSpec& loop)
    : loop_(loop),
      events_(event_times(loop.config.reference, loop.config.plant.loads, loop.config.plant.kicks)),
      meter_(loop.config.reference, events_),
      peaks_(signal_names(loop.config.plant).size()) {}

void StepJudge::add(const PlantPoint& point) {
  meter_.add(point.time, point.y);
  auto peak = peaks_.begin();
  for (const Vector* values : {&point.x, &point.u, &point.y}) {
    for (const double value : *values) {
      if (std::abs(value) > peak->size) *peak = {std::abs(value), point.time};
      ++peak;
    }
  }
}

SteadyError StepJudge::steady_error() const {
  const std::vector<SteadyError>& errors = meter_.steady_errors();
  return errors.empty() ? SteadyError{} : *std::ranges::max_element(errors, {}, &SteadyError::share);
}

/// Of each kind of fault, the first.
void StepJudge::report_steps(Findings& findings) const {
  constexpr double rounding = 1e-6;
  constexpr double glaring_overshoot = 0.5;
  constexpr int least_rise_steps = 4;
  const StepLimits& limits = loop_.goals.manoeuvre.limits;
  const auto first = [&](bool fails, auto is_faulty, auto report) {
    const auto step = std::ranges::find_if(steps(), is_faulty);
    if (step == steps().end()) return;
    const auto [time, what] = report(*step);
    const auto count = std::ranges::count_if(steps(), is_faulty);
    findings.report(fails, Tally{count, time},
                    fmt::format("in the step of {} to {:.6g}, {}", output_name(loop_.config.plant, step->output),
                                step->target, what));
  };
  const auto too_slow = [&](const char* key, std::optional<Nanoseconds> StepFigures::*figure, Nanoseconds limit) {
    first(
        true, [&](const StepFigures& step) { return (step.*figure).value_or(never) > limit; },
        [&](const StepFigures& step) {
          const std::string taken = step.*figure
                                        ? rounded_time(*(step.*figure))
                                        : "more than the " + rounded_time(step.until - step.at) + " that it had";
          return std::pair(step.at,
                           fmt::format("{} is {}, and the requirement is at most {}", key, taken, format_time(limit)));
        });
  };

  first(
      limits.overshoot.has_value(),
      [&](const StepFigures& step) {
        return step.overshoot() > limits.overshoot.value_or(glaring_overshoot) + rounding;
      },
      [&](const StepFigures& step) {
        return std::pair(step.reached_at,
                         fmt::format("overshoot is {}{}", percent(step.overshoot(), 4),
                                     limits.overshoot ? ", and the requirement is at most " + percent(*limits.overshoot)
                                                      : "; 'requirements: {overshoot: 10%}' would limit it"));
      });
  if (steps().empty() && (limits.overshoot || limits.rise_time || limits.settling_time))
    findings.report(false, Nanoseconds{0}, "its reference makes no step within the run, so no step was judged");
  const Nanoseconds grid = loop_.config.plant.step;
  first(
      false,
      [&](const StepFigures& step) { return limits.any() && step.rise.value_or(never) < least_rise_steps * grid; },
      [&](const StepFigures& step) {
        return std::pair(
            step.at,
            fmt::format("it rises within {} of the plant's steps of {}, so its figures may be rough; shorten 'step'",
                        least_rise_steps, format_time(grid)));
      });
  if (limits.rise_time) too_slow("rise_time", &StepFigures::rise, *limits.rise_time);
  if (limits.settling_time) too_slow("settling_time", &StepFigures::settling, *limits.settling_time);
  if (limits.settling_time || limits.steady_error) return;
  first(
      false, [](const StepFigures& step) { return !step.settling; },
      [](const StepFigures& step) {
        return std::pair(step.until, fmt::format("it has not settled, and is {} off", percent(step.steady_error, 3)));
      });
}

void StepJudge::report(Findings& findings) const {
  const Manoeuvre& required = loop_.goals.manoeuvre;
  report_steps(findings);
  if (const SteadyError error = steady_error();
      !(error.share <= required.limits.steady_error.value_or(HUGE_VAL) + 1e-9)) {
    findings.fail(error.time, fmt::format("steady_error of {} is {}, and the requirement is at most {}",
                                          output_name(loop_.config.plant, error.output), percent(error.share, 4),
                                          percent(required.limits.steady_error.value_or(0))));
  }
  const std::vector<std::string> names = signal_names(loop_.config.plant);
  std::set<std::string> reported;  // an output may share its name with a state
  for (Index i = 0; i < required.bounds.size(); ++i) {
    if (peaks_[i].size <= required.bounds[i] || !reported.insert(names[i]).second) continue;
    findings.fail(peaks_[i].time, fmt::format("|{}| reaches {:.6g}, and its bound is {}", names[i], peaks_[i].size,
                                              required.bounds[i]));
  }
}

}  // namespace attensim
