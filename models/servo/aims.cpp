#include <attensim/robust/digits.hpp>
#include <attensim/servo/aims.hpp>
#include <attensim/servo/steady_state.hpp>
#include <attensim/servo/step_meter.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

/// Calls visit(strain, describe) for each aim. The words cost more than the figure, so they are made only on demand.
template <class Visit>
void for_each_aim(const Aims& aims, const Showing& found, double room, Visit visit) {
  const StepLimits& limits = aims.limits;
  const auto words = [](std::string_view name, const std::string& figure, const std::string& limit) {
    return fmt::format("{} {} against {}", name, figure, limit);
  };
  const double narrow = room * room;
  if (const auto& most = limits.overshoot) {
    constexpr double rounding = 1e-7;
    visit(1 + (found.overshoot - narrow * *most - rounding) / std::max(*most, settling_band),
          [&] { return words("overshoot", percent(found.overshoot, 3), percent(*most)); });
  }
  if (const auto& most = limits.rise_time) {
    const double strain = found.rise / (room * to_seconds(*most));
    visit(found.shortfall > 0 ? std::max(strain, 1.0) + 10 * found.shortfall : strain, [&] {
      return words("rise_time", seconds_text(found.shortfall > 0 ? HUGE_VAL : found.rise), format_time(*most));
    });
  }
  if (const auto& most = limits.settling_time) {
    const double strain = found.late_error / (narrow * narrow * settling_band);
    visit(strain, [&] {
      const bool is_by_noise = strain > 1 && found.settling <= to_seconds(*most);
      return words("settling_time", is_by_noise ? "never, for the noise," : seconds_text(found.settling),
                   format_time(*most));
    });
  }
  if (const auto& most = limits.steady_error) {
    visit(found.steady_error / (std::pow(room, 10) * std::max(*most, 1e-9)), [&] {
      return words("steady_error", percent(found.steady_error < 1e-6 ? 0 : found.steady_error, 3), percent(*most));
    });
  }
  for (Index i = 0; i < aims.bounds.size(); ++i) {
    if (std::isinf(aims.bounds[i])) continue;
    const double base = aims.bound_bases[i] < aims.bounds[i] ? aims.bound_bases[i] : 0;
    visit((found.peaks[i] - base) / (room * (aims.bounds[i] - base)), [&] {
      return words("|" + aims.bound_names[i] + "|", fmt::format("{:.{}g}", found.peaks[i], base > 0 ? 5 : 3),
                   fmt::format("{}", aims.bounds[i]));
    });
  }
  if (aims.gain > 0) {
    visit(found.gain / std::max(room * aims.gain, 1.0),
          [&] { return words("gain from x0", fmt::format("{:.3g}", found.gain), fmt::format("{}", aims.gain)); });
  }
}

}  // namespace

double horizon_of(const LawConfig& law, const DesignGoals& goals) {
  const Manoeuvre& manoeuvre = goals.manoeuvre;
  const StepLimits& limits = manoeuvre.limits;
  double horizon = law.alpha > 0 ? 4 / law.alpha : HUGE_VAL;
  if (limits.settling_time) horizon = std::min(horizon, to_seconds(*limits.settling_time));
  if (limits.rise_time) horizon = std::min(horizon, 4 * to_seconds(*limits.rise_time));
  if (std::isfinite(horizon)) return horizon;

  // All that says how fast it must be is the time that it is given.
  Nanoseconds shortest = manoeuvre.duration;
  std::vector<Nanoseconds> times = event_times(manoeuvre.reference, manoeuvre.loads, manoeuvre.kicks);
  std::erase_if(times, [&](Nanoseconds time) { return time >= manoeuvre.duration; });
  times.push_back(manoeuvre.duration);
  for (std::size_t k = 1; k < times.size(); ++k) shortest = std::min(shortest, times[k] - times[k - 1]);
  return to_seconds(shortest) / 2;
}

Aims::Aims(const LawConfig& law, const DesignGoals& goals)
    : limits(goals.manoeuvre.limits),
      bounds(goals.manoeuvre.bounds),
      bound_bases(origin_of(law).cwiseAbs()),
      gain(goals.gain),
      can_have_gain(law.alpha > 0 && goals.x0.size() > 0 && !goals.x0.isZero(0) && law.tracking->referenced.empty()),
      horizon(horizon_of(law, goals)) {
  const SignalNames& names = goals.manoeuvre.names;
  for (Index i = 0; i < law.model.states(); ++i) bound_names.push_back(names.state(i));
  for (Index i = 0; i < law.model.inputs(); ++i) bound_names.push_back(names.input(i));
  for (Index i = 0; i < law.tracking->C.rows(); ++i) bound_names.push_back(names.output(i));
  if (!can_have_gain) gain = 0;

  // Where a limit says when the outputs must have settled, a slow mode that they hardly show does no harm.
  const double within_reach = std::max(fixed_mode_rate(law) / 2, 0.0);
  const double implied = (limits.settling_time || limits.steady_error ? 0.05 : 2) / horizon;
  rate = law.alpha > 0 ? law.alpha : std::min(implied, within_reach);
  observer_rate = std::max(law.alpha, std::min(1 / horizon, within_reach));
}

double Aims::strain(const Showing& outcome, double room) const {
  double most = 0;
  for_each_aim(*this, outcome, room, [&](double strain, auto /*describe*/) { most = strain <= most ? most : strain; });
  return std::isnan(most) ? HUGE_VAL : most;
}

std::vector<std::string> Aims::described(const Showing& outcome, bool met) const {
  std::vector<std::string> all;
  for_each_aim(*this, outcome, 1, [&](double strain, auto describe) {
    // An output may share its name, and so its bound, with a state.
    if ((strain <= 1) == met && std::ranges::count(all, describe()) == 0) all.push_back(describe());
  });
  return all;
}

Script Aims::script(const LawConfig& law, const DesignGoals& goals, double room) const {
  const bool is_final = room == 1;
  const double settling = to_seconds(limits.settling_time.value_or(0));
  const double wait = std::max({8 * horizon, 2 * settling, 20 * to_seconds(law.intervals.back())});
  Script script(law, goals, std::llround(1e9 * std::min(wait, 1e9)), is_final ? 200 : 12);
  if (limits.settling_time) script.settle_by = std::llround(1e9 * room * settling);
  if (can_have_gain) script.gain_rate = law.alpha;
  if (is_final) script.points_a_hold *= 3;
  return script;
}

}  // namespace attensim
