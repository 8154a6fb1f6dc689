#include <attensim/analysis/response_time.hpp>

#include <algorithm>

namespace attensim::analysis {

Bound turn_taking_bound(const Demand& demand, const Turns& turns) {
  if (demand.jitter == never || demand.period < (turns.cycle + turns.turns - 1) / turns.turns) return std::nullopt;
  // Jitter can bunch the first frames. After them, a frame does no worse than the one a cycle's worth before it.
  const std::int64_t bunched = demand.jitter / demand.period + 1;
  Nanoseconds worst = 0;
  for (std::int64_t frames = bunched; frames <= bunched + turns.turns; ++frames) {
    worst =
        std::max(worst, turns.service(frames) - std::max<Nanoseconds>(0, (frames - 1) * demand.period - demand.jitter));
  }
  return worst;
}

Nanoseconds longest_slot_wait(std::span<const Nanoseconds> starts, Nanoseconds cycle, std::int64_t frames) {
  const std::int64_t count = std::ssize(starts);
  Nanoseconds longest = 0;
  for (std::int64_t missed = 0; missed < count; ++missed) {
    const std::int64_t last = missed + frames;
    longest = std::max(longest, last / count * cycle + starts[last % count] - starts[missed]);
  }
  return longest;
}

}  // namespace attensim::analysis
