#include <attensim/io/quantity.hpp>
#include <attensim/servo/steady_state.hpp>
#include <attensim/servo/step_meter.hpp>
#include <attensim/system/runaway_judge.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

/// A step starts with its whole error.
constexpr double growth_after_step = 2;
/// What a load, a kick or noise does may take a while to show, as a power of the time.
constexpr double growth_from_nothing = 20;
constexpr double growth_across_events = 1000;
/// A stretch of fewer intervals may end before the loop has had its say.
constexpr Nanoseconds least_intervals = 8;

}  // namespace

RunawayJudge::RunawayJudge(const LoopSpec& loop, Nanoseconds duration)
    : reference_(loop.config.reference),
      resolution_(loop.config.plant.rest_resolution()),
      watched_(watched_outputs(loop.config.law.tracking.value())),
      target_(Vector::Zero(watched_.size())),
      whole_{0, duration, Sizes::Constant(growth_across_events)} {
  const PlantConfig& plant = loop.config.plant;
  std::vector<Nanoseconds> ends = event_times(reference_, plant.loads, plant.kicks);
  std::erase_if(ends, [&](Nanoseconds time) { return time == 0 || time >= duration; });
  ends.push_back(duration);
  const Placement& placement = loop.config.placement;
  const Nanoseconds reaction =
      std::max(loop.config.law.intervals.back(), placement.sensor_time + placement.actuator_time);
  Nanoseconds from = 0;
  for (const Nanoseconds to : ends) {
    const bool is_pushed =
        std::ranges::count(plant.loads, from, &Load::at) + std::ranges::count(plant.kicks, from, &Kick::at) > 0;
    const bool is_step =
        std::ranges::count(reference_.set_points, from, &SetPoint::at) > 0 && !is_pushed && !loop.has_noise();
    Sizes allowed{is_step ? growth_after_step : growth_from_nothing, growth_from_nothing};
    if (to - from < least_intervals * reaction) allowed.setConstant(growth_across_events);
    stretches_.push_back({std::exchange(from, to), to, allowed});
  }
  // Across events, a quiet first half says nothing against what a later one brings.
  if (std::ranges::any_of(stretches_, [&](const Stretch& stretch) { return stretch.from > duration / 2; }) &&
      stretches_.size() < 4)
    whole_.allowed.setConstant(HUGE_VAL);
}

void RunawayJudge::Stretch::add(Nanoseconds time, const Sizes& sizes) {
  Sizes& quarter = quarters.at(std::min<Nanoseconds>((time - from) / ((to - from) / 4 + 1), 3));
  quarter = quarter.max(sizes);
}

void RunawayJudge::add(const PlantPoint& point) {
  constexpr double beyond_rounding = 1e-3;
  if (point.time == 0) least_.setConstant(resolution_);
  if (point.time == 0 || point.time >= stretches_[current_].to) {
    while (current_ + 1 < stretches_.size() && point.time >= stretches_[current_].to) ++current_;
    reference_.read(stretches_[current_].from, target_);
    least_ = least_.max(beyond_rounding * whole_.early());
  }
  const Sizes sizes{(point.y - target_).cwiseProduct(watched_).lpNorm<Eigen::Infinity>(),
                    point.x.lpNorm<Eigen::Infinity>()};
  stretches_[current_].add(point.time, sizes);
  whole_.add(point.time, sizes);
}

bool RunawayJudge::report(Findings& findings, const std::string& causes) const {
  const auto has_grown = [&](const Stretch& stretch) {
    const Sizes early = stretch.early();
    const Sizes& last = stretch.quarters[3];
    for (const Index k : {0, 1}) {
      if (!(early[k] > 0 && last[k] > std::max({stretch.allowed[k] * early[k], stretch.quarters[2][k], least_[k]})))
        continue;
      findings.fail(stretch.to - (stretch.to - stretch.from) / 4,
                    fmt::format("the {} grows: it reaches {:.3g} from here on, against {:.3g} between {} and {}{}",
                                k == 0 ? "error" : "state", last[k], early[k], rounded_time(stretch.from),
                                rounded_time((stretch.from + stretch.to) / 2), causes));
      return true;
    }
    return false;
  };
  return std::ranges::any_of(stretches_, has_grown) || has_grown(whole_);
}

}  // namespace attensim
