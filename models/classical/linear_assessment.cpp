#include <attensim/classical/linear_assessment.hpp>
#include <attensim/classical/margins.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/core/random.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/servo/corners.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace attensim {
namespace {

/// A pole this near the unit circle is taken to be on it.
constexpr double least_unstable = 1 - 1e-9;

/// The extremes of reading and writing, and those half way.
std::vector<JobTimes> extreme_times(const LoopTiming& timing, Nanoseconds period) {
  const Nanoseconds latest_read = std::min({timing.latest_read, timing.latest_write - timing.least_delay, period});
  std::vector<JobTimes> all;
  for (const Nanoseconds read : {Nanoseconds{0}, latest_read / 2, latest_read}) {
    if (!all.empty() && read == all.back().read) continue;
    const Nanoseconds earliest = read + timing.least_delay;
    for (const Nanoseconds write : {earliest, (earliest + timing.latest_write) / 2, timing.latest_write}) {
      if (all.empty() || read != all.back().read || write != all.back().write) all.push_back({read, write});
    }
  }
  return all;
}

/// Square waves between any two of the times, which can pump a resonance, and rounds at random. Each costs a loop's
/// eigenvalues, so a large loop gets fewer.
std::vector<std::vector<JobTimes>> jitter_patterns(const std::vector<JobTimes>& times, Index size) {
  const double affordable = 5e7 / product_work(size);
  std::vector<std::vector<JobTimes>> rounds;
  for (const std::size_t length : {2, 3, 4, 5, 6, 8, 12, 16}) {
    for (std::size_t first = 0; first < times.size(); ++first) {
      for (std::size_t other = 0; other < first; ++other) {
        rounds.emplace_back(length / 2, times[first]);
        rounds.back().resize(length, times[other]);
      }
    }
  }
  RandomStream random(1, "jitter");
  for (int count = 0; count < 200; ++count) {
    for (JobTimes& job : rounds.emplace_back(random.between(3, 10)))
      job = times[random.between(0, std::ssize(times) - 1)];
  }
  rounds.resize(std::min(rounds.size(), static_cast<std::size_t>(std::max(affordable, 16.0))));
  for (const JobTimes& constant : times) rounds.push_back({constant});
  return rounds;
}

void add_margins(Assessment& assessment, const Margins& margins) {
  assessment.figures.insert(assessment.figures.end(), {{"gain_margin", margins.gain_up},
                                                       {"gain_margin_down", margins.gain_down},
                                                       {"phase_margin_deg", margins.phase},
                                                       {"delay_margin_ns", margins.delay}});
  const auto factor = [](double value) {
    return fmt::format("{:.3g} times ({:+.1f} dB)", value, 20 * std::log10(value));
  };
  assessment.remarks.push_back(
      fmt::format("Margins: gain {}{}; phase {}; delay {}.", margins.gain_up ? factor(*margins.gain_up) : "unlimited",
                  margins.gain_down ? ", or down to " + factor(*margins.gain_down) : "",
                  margins.phase ? fmt::format("{:.3g} degrees", *margins.phase) : "unlimited",
                  margins.delay ? seconds_text(to_seconds(*margins.delay)) + " more" : "unlimited"));
}

void try_jitter(Assessment& assessment, DelayedLoop& loop, const LinearController& controller,
                const std::vector<JobTimes>& times, const std::string& range) {
  const auto rounds = jitter_patterns(times, std::ssize(assessment.poles));
  const auto grows = [&](const std::vector<JobTimes>& round) {
    return loop.growth(controller, round) >= least_unstable;
  };
  const auto found = std::ranges::find_if(rounds, grows);
  assessment.tolerates_jitter = found == rounds.end();
  if (found == rounds.end()) {
    assessment.remarks.push_back(fmt::format(
        "It tolerates its jitter, {}, in each of {} patterns. That is tried, and not proven.", range, rounds.size()));
    return;
  }
  std::vector<std::string> delays;
  for (const JobTimes& job : *found) delays.push_back(format_time(job.write - job.read));
  assessment.holds = false;
  assessment.statement += fmt::format(", but does not tolerate its jitter, {}", range);
  assessment.remarks.push_back(
      fmt::format("It grows if its jobs keep repeating the delays {}. The platform's bounds allow that, "
                  "though it may never happen.",
                  fmt::join(delays, ", ")));
}

void try_corners(Assessment& assessment, const LawConfig& law, const LinearController& controller,
                 const std::vector<JobTimes>& times) {
  const Corners corners(law);
  const double affordable = 2e7 / product_work(std::ssize(assessment.poles));
  const std::vector<Vector> places = corners.corners(static_cast<std::size_t>(std::clamp(affordable, 8.0, 256.0)));
  if (places.empty()) return;
  const auto unstable = std::ranges::count_if(places, [&](const Vector& place) {
    DelayedLoop loop(corners.plant(place), law.tracking->C, law.intervals.front());
    return loop.growth(controller, std::array{times.front()}) >= least_unstable ||
           loop.growth(controller, std::array{JobTimes{0, times.back().write}}) >= least_unstable;
  });
  if (unstable == 0)
    return assessment.remarks.push_back(fmt::format("Tried: it is stable at {}.", corners.described(places.size())));
  assessment.holds = false;
  assessment.statement += fmt::format(", but is unstable at {} of {}", unstable, corners.described(places.size()));
}

}  // namespace

Assessment assess_linear(const LawConfig& law, const LinearController& controller, const LoopTiming& timing) {
  constexpr Index most_analysed = 300;
  const Nanoseconds period = law.intervals.front();
  const Nanoseconds delay = timing.is_bounded ? timing.latest_write : timing.least_delay;
  const Index size = law.model.states() + controller.A.rows() + (delay / period + 1) * law.model.inputs();
  if (delay > most_late_periods * period || size > most_analysed) {
    return {.statement =
                fmt::format("is not analysed, as that takes a delay of up to {} periods and a loop of up to {} states",
                            most_late_periods, most_analysed)};
  }
  DelayedLoop loop(law.model, law.tracking->C, period);
  const Matrix step = loop.over(controller, std::array{JobTimes{0, delay}});
  if (!(norm_inf(step) < 1e150)) return {.statement = "is not stable on the model: it overflows in one period"};

  Assessment assessment{.figures = {{"delay_ns", delay}}, .poles = largest_first(eigenvalues(step))};
  const double radius = std::abs(assessment.poles.front());
  const std::string at = delay == 0 ? ""
                                    : fmt::format(", at {} delay of {}",
                                                  timing.is_bounded ? "its longest" : "its least", format_time(delay));
  assessment.holds = radius < least_unstable;
  assessment.statement = fmt::format("is {} on the model{}", assessment.holds ? "stable" : "not stable", at);
  if (!assessment.holds) {
    assessment.breaks_at = 0;
    assessment.statement += fmt::format(": it has a pole of size {:.6g}", radius);
    if (delay > 0 && loop.growth(controller, std::array{JobTimes{0, 0}}) < least_unstable)
      assessment.remarks.emplace_back("It is stable without that delay.");
    return assessment;
  }
  assessment.breaks_at = least_unstable_share(law, [&](const LinearSystem& plant) {
    return DelayedLoop(plant, law.tracking->C, period).growth(controller, std::array{JobTimes{0, delay}}) <
           least_unstable;
  });
  add_margins(assessment, margins_of(loop, controller, period, delay));
  const std::vector<JobTimes> times =
      timing.is_bounded ? extreme_times(timing, period) : std::vector{JobTimes{0, delay}};
  if (times.size() > 1) {
    try_jitter(
        assessment, loop, controller, times,
        fmt::format(
            "with delays from {} to {}{}", format_time(timing.least_delay), format_time(delay),
            times.back().read > 0 ? fmt::format(" and samples up to {} late", format_time(times.back().read)) : ""));
  } else if (timing.is_bounded) {
    assessment.tolerates_jitter = true;  // as it has none
  }
  if (assessment.holds) try_corners(assessment, law, controller, times);
  if (law.saturation.size() > 0) assessment.remarks.emplace_back("All that is for inputs that do not saturate.");
  return assessment;
}

}  // namespace attensim
