#include <attensim/controller/loop_setup.hpp>

#include <algorithm>

namespace attensim {

ClockError clock_error(const Drift& drift, Nanoseconds delay) {
  if (!drift.any()) return {};
  constexpr Nanoseconds roundings = 4;
  const double skew =
      std::abs(drift.sensor) * to_seconds(drift.sync) + std::abs(drift.actuator) * to_seconds(drift.sync + delay);
  // A clock that is slow by a share takes more than that share longer.
  const double stretch = 1 / (1 - std::max(std::abs(drift.sensor), std::abs(drift.actuator)));
  return {time_for(skew * stretch, 1) + roundings, std::abs(drift.sensor) * stretch};
}

Nanoseconds longest_budget(const LoopConfig& loop) {
  const Nanoseconds interval = loop.law.intervals.front();
  const ClockError error = clock_error(loop.placement.drift, interval);
  return std::max<Nanoseconds>(interval - error.skew - error.in_hold(interval), 0);
}

LawContext law_context(const LoopConfig& loop, const BusConfig* bus) {
  const Placement& placement = loop.placement;
  const bool predicts = placement.compensation == Compensation::predict && placement.trigger == Trigger::sensor;
  const Nanoseconds delay = predicts ? placement.delay_budget : 0;
  return {delay, bus != nullptr && placement.encoding == Encoding::float32, clock_error(placement.drift, delay)};
}

Wiring wiring_on(const BusConfig* bus, const LoopConfig& loop) {
  const NodeNames& names = loop.placement.nodes;
  return {std::vector(bus != nullptr ? 1 : 0, bus), {}, {0, names.sensor}, {0, names.controller}, {0, names.actuator}};
}

LoopFormat loop_format(const LoopConfig& loop, const Wiring& wiring) {
  const LawTraits& traits = traits_of(loop.law);
  const bool sends_times = traits.pace == LawTraits::Pace::own;
  const LinkConfig link{loop.name,
                        loop.placement.first_id,
                        loop.placement.extended,
                        law_context(loop, wiring.home()).single_precision,
                        sends_times,
                        is_woken_by_reference(loop),
                        traits.knows_held_input || sends_times,
                        loop.placement.pcp};
  return {link, wiring, loop.plant.outputs(), loop.plant.system.inputs()};
}

LinkRules link_rules(const LoopConfig& loop, const BusConfig* bus) {
  const Nanoseconds period = loop.law.intervals.front();
  const Nanoseconds lead = loop.placement.trigger == Trigger::timer ? loop.placement.sensor_lead % period : 0;
  return {.intervals = loop.law.intervals,
          .delay = law_context(loop, bus).delay,
          .watchdog = watchdog_time(loop),
          .first_sample = lead > 0 ? period - lead : 0,
          .confirms = !runs_free(loop),
          .skew = law_context(loop, bus).clocks.skew,
          .saturation = loop.plant.saturation,
          .outputs_at_rest = loop.plant.starts_at_rest_input ? loop.plant.rest.y : Vector(),
          .input_at_rest = loop.plant.starts_at_rest_input ? loop.plant.rest.u : Vector(),
          .sensor_time = loop.placement.sensor_time,
          .actuator_time = loop.placement.actuator_time};
}

bool runs_free(const LoopConfig& loop) {
  return loop.placement.trigger == Trigger::timer || !traits_of(loop.law).knows_held_input;
}

bool polls_sensor(const LoopConfig& loop, const BusConfig* bus) {
  return loop.placement.trigger == Trigger::timer && bus == nullptr && loop.placement.sensor_time == 0;
}

bool is_woken_by_reference(const LoopConfig& loop) { return !runs_free(loop) && loop.reference.next_after(0) != never; }

Task control_task(const LoopConfig& loop) {
  return {.name = loop.name,
          .priority = loop.placement.priority,
          .timing = {.period = loop.law.intervals.front(), .deadline = loop.placement.deadline},
          .affinity = loop.placement.affinity};
}

std::optional<Nanoseconds> reserved_budget(const LoopConfig& loop) {
  if (!traits_of(loop.law).is_anytime() || loop.grants.kind != Grants::Kind::scheduler) return std::nullopt;
  return loop.grants.budget > 0 ? loop.grants.budget : std::max<Nanoseconds>(loop.law.intervals.front() / 4, 1);
}

GuardSettings guard_settings(const LoopConfig& loop) {
  constexpr double amplification = 100;
  const auto largest = [](const Vector& levels) { return levels.size() > 0 ? levels.maxCoeff() : 0; };
  const double pushed = largest(loop.plant.process_noise) * std::sqrt(to_seconds(loop.law.intervals.back()));
  return {loop.guard_period, amplification * std::max(largest(loop.plant.measurement_noise), pushed)};
}

std::unique_ptr<Watch> watch_of(const LoopConfig& loop, const BusConfig* bus) {
  return runs_free(loop) ? nullptr
                         : kind_of(loop.law).make_watch(loop.law, law_context(loop, bus), guard_settings(loop));
}

Nanoseconds watchdog_time(const LoopConfig& loop) {
  const Placement& placement = loop.placement;
  return placement.watchdog > 0 ? placement.watchdog : std::max(loop.law.intervals.front(), 2 * placement.delay_budget);
}

}  // namespace attensim
