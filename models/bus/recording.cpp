#include <attensim/bus/recording.hpp>

namespace attensim {
namespace {

/// The least jitter with which frames that are at least a period apart can come at these instants.
Timing timing_at(const std::vector<Nanoseconds>& instants, Nanoseconds period) {
  Timing timing{.period = std::max<Nanoseconds>(period, 1), .deadline = never};
  Nanoseconds early = 0;
  for (std::size_t k = 1; k < instants.size(); ++k) {
    early = std::clamp<Nanoseconds>(early + timing.period - (instants[k] - instants[k - 1]), 0, never);
    timing.jitter = std::max(timing.jitter, early);
  }
  return timing;
}

/// The mean gap suits frames that come in bursts, and the median those that pause.
Timing fitted_timing(const std::vector<Nanoseconds>& instants) {
  constexpr Nanoseconds usual_window = 50 * millisecond;
  if (instants.size() < 2 || instants.back() == instants.front()) return timing_at(instants, 3600 * second);
  std::vector<Nanoseconds> gaps(instants.size() - 1);
  std::transform(instants.begin() + 1, instants.end(), instants.begin(), gaps.begin(), std::minus<>{});
  std::ranges::sort(gaps);
  return std::ranges::min(timing_at(instants, (instants.back() - instants.front()) / std::ssize(gaps)),
                          timing_at(instants, gaps[gaps.size() / 2]), {}, [](const Timing& timing) {
                            return to_seconds(usual_window + timing.jitter) / to_seconds(timing.period);
                          });
}

}  // namespace

void Recording::fit_messages() {
  std::vector<std::vector<Nanoseconds>> instants(messages.size());
  for (const Entry& frame : frames) {
    instants[frame.message].push_back(frame.time);
    messages[frame.message].bytes = std::max(messages[frame.message].bytes, static_cast<int>(frame.data.size()));
  }
  for (std::size_t i = 0; i < messages.size(); ++i) messages[i].timing = fitted_timing(instants[i]);
}

}  // namespace attensim
