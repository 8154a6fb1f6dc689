#include <attensim/controller/loop_setup.hpp>
#include <attensim/design/system_design.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

void check_against_intervals(const LoopSpec& loop, const Field& field) {
  const std::vector<Nanoseconds>& intervals = loop.config.law.intervals;
  const Placement& placement = loop.config.placement;
  if (placement.compensation == Compensation::predict && placement.delay_budget > intervals.front()) {
    field["platform"]["delay_budget"].fail(
        fmt::format("{} exceeds the shortest interval, {}{}; an input must be in force before the next sample is taken",
                    format_time(placement.delay_budget), format_time(intervals.front()),
                    field["controller"]["intervals"] ? "" : ", which is the longest that the design can certify"));
  }
  const std::vector<Nanoseconds>& grants = loop.config.grants.list;
  for (std::size_t i = 0; i < grants.size() && is_anytime(loop.config.law); ++i) {
    if (std::ranges::count(intervals, grants[i]) > 0) continue;
    std::vector<std::string> listed;
    std::ranges::transform(intervals, std::back_inserter(listed), format_time);
    field["controller"]["grants"].items()[i].fail(
        fmt::format("{} is not one of the intervals: {}", format_time(grants[i]), fmt::join(listed, ", ")));
  }
}

}  // namespace

SystemDesign design_system(Scenario scenario) {
  for (LoopSpec& loop : scenario.loops) {
    LoopConfig& config = loop.config;
    config.law = design_controller(config.law, loop.goals);
    check_against_intervals(loop, scenario.field()["loops"][config.name]);
    if (loop.automatic_budget) config.placement.delay_budget = config.law.intervals.front();
    config.placement.deadline = control_task(config).timing.relative_deadline();
    config.placement.watchdog = watchdog_time(config);
  }
  return {std::move(scenario)};
}

}  // namespace attensim
