#include <attensim/servo/step_meter.hpp>

#include <cmath>
#include <set>
#include <utility>

namespace attensim {

std::vector<Nanoseconds> event_times(const Reference& reference, const std::vector<Load>& loads,
                                     const std::vector<Kick>& kicks) {
  std::set<Nanoseconds> times;
  for (const SetPoint& point : reference.set_points) times.insert(point.at);
  for (const Load& load : loads) times.insert(load.at);
  for (const Kick& kick : kicks) times.insert(kick.at);
  return {times.begin(), times.end()};
}

StepMeter::StepMeter(const Reference& reference, const std::vector<Nanoseconds>& events, Nanoseconds settle_by,
                     Vector origin)
    : reference_(reference),
      events_(events),
      settle_by_(settle_by),
      origin_(std::move(origin)),
      tracks_(reference.outputs.size()),
      steady_errors_(reference.outputs.size()) {
  for (std::size_t k = 0; k < tracks_.size() && reference.rest.size() > 0; ++k)
    tracks_[k].target = reference.rest[reference.outputs[k]];
}

void StepMeter::add(Nanoseconds time, const Vector& y) {
  // The point of an event already shows a kick, so it belongs to the next window.
  for (; events_passed_ < events_.size() && events_[events_passed_] <= time; ++events_passed_) {
    close_window();
    open_steps(events_[events_passed_], y);
  }
  for (std::size_t k = 0; k < tracks_.size(); ++k) {
    Track& track = tracks_[k];
    const double value = y[reference_.outputs[k]];
    if (track.step) follow(track, time, value);
    track.last_y = value;
    furthest_ = std::max(furthest_, std::abs(value - track.target));
  }
  last_time_ = time;
}

void StepMeter::finish() {
  // What comes at the very end has had no time.
  if (events_passed_ > 0 && events_[events_passed_ - 1] == last_time_ && last_time_ > 0) {
    std::erase_if(steps_, [&](const StepFigures& step) { return step.at == last_time_; });
  } else {
    close_window();
  }
  double largest_step = 0;
  for (const StepFigures& step : steps_) largest_step = std::max(largest_step, std::abs(step.size));
  for (std::size_t k = 0; k < tracks_.size() && has_reference_; ++k) {
    if (tracks_[k].scale > 0) continue;
    const double level = std::abs(tracks_[k].target + (origin_.size() > 0 ? origin_[reference_.outputs[k]] : 0));
    scale_early_error(k, largest_step > 0 ? largest_step : level > 0 ? level : furthest_);
  }
}

void StepMeter::note_error(std::size_t track, const SteadyError& error) {
  if (!(error.share < steady_errors_[track].share)) steady_errors_[track] = error;
}

void StepMeter::scale_early_error(std::size_t track, double scale) {
  const SteadyError& error = tracks_[track].unscaled;
  note_error(track, {scale > 0 ? error.share / scale : 0, scale, error.time, reference_.outputs[track]});
}

void StepMeter::close_window() {
  for (std::size_t k = 0; k < tracks_.size() && has_reference_; ++k) {
    Track& track = tracks_[k];
    const double distance = std::abs(track.last_y - track.target);
    if (track.scale == 0) {
      if (!(distance < track.unscaled.share)) track.unscaled = {distance, 1, last_time_};
      continue;
    }
    const double share = distance / track.scale;
    note_error(k, {share, track.scale, last_time_, reference_.outputs[k]});
    if (!track.step) continue;
    StepFigures& step = steps_[*std::exchange(track.step, std::nullopt)];
    step.steady_error = share;
    step.late_error = std::max(step.late_error, share);
    step.until = last_time_;
  }
}

void StepMeter::open_steps(Nanoseconds at, const Vector& y) {
  const std::size_t count = reference_.count_at(at);
  if (count == 0 || reference_.set_points[count - 1].at != at) return;
  has_reference_ = true;
  for (std::size_t k = 0; k < tracks_.size(); ++k) {
    Track& track = tracks_[k];
    const Index output = reference_.outputs[k];
    const double target = reference_.set_points[count - 1].value[output];
    const bool is_new = std::exchange(track.target, target) != target || at == 0;
    const double size = target - y[output];
    if (!is_new || std::abs(size) <= 1e-12 * std::abs(target)) continue;
    if (track.scale == 0) scale_early_error(k, std::abs(size));
    track = {.target = target, .last_y = y[output], .scale = std::abs(size), .step = steps_.size()};
    steps_.push_back({.at = at, .output = output, .target = target, .size = size, .reached_at = at});
  }
}

void StepMeter::follow(Track& track, Nanoseconds time, double y) {
  StepFigures& step = steps_[*track.step];
  const double share = 1 + (y - step.target) / step.size;
  const double before = 1 + (track.last_y - step.target) / step.size;
  const auto start = static_cast<double>(std::max(last_time_, step.at));
  const double span = static_cast<double>(time) - start;
  const auto crossing = [&](double level) { return start + span * (level - before) / (share - before); };

  if (share > step.reach) {
    if (step.reach < 0.1 && share >= 0.1) step.rise_start = std::llround(crossing(0.1));
    if (step.reach < 0.9 && share >= 0.9) step.rise = std::llround(crossing(0.9)) - step.rise_start;
    step.reach = share;
    step.reached_at = time;
  }
  if (!(std::abs(share - 1) <= settling_band)) {
    step.settling.reset();
  } else if (!step.settling) {
    step.settling = std::llround(crossing(before > 1 ? 1 + settling_band : 1 - settling_band)) - step.at;
  }
  if (const Nanoseconds due = step.at + settle_by_; time >= due) {
    const double part = span > 0 ? std::max(static_cast<double>(due) - start, 0.0) / span : 1;
    step.late_error = std::max({step.late_error, std::abs(share - 1), std::abs(before + part * (share - before) - 1)});
  }
}

}  // namespace attensim
