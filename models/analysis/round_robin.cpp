#include <attensim/analysis/workload.hpp>

#include <algorithm>

namespace attensim::analysis {
namespace {

/// No frame waits longer than the bus can stay busy.
Bound busy_period(std::span<const TurnTaker> senders) {
  long double load = 0;
  for (const TurnTaker& sender : senders) {
    if (sender.longest.jitter == never) return std::nullopt;
    load += static_cast<long double>(sender.frames) * utilisation(sender.longest);
  }
  if (load > full_load) return std::nullopt;
  std::int64_t budget = most_terms;
  return fixed_point(1, std::ssize(senders), budget, [&](Nanoseconds time) {
    Nanoseconds work = 0;
    for (const TurnTaker& sender : senders)
      work += releases_in(sender.longest, time) * sender.frames * sender.longest.cost;
    return work;
  });
}

/// Every release of the sender's own busy window, given bounds on how long the others' frames stay queued.
Bound window_bound(const TurnTaker& own, std::span<const TurnTaker> senders, std::span<const Bound> known) {
  const Demand& demand = own.longest;
  if (demand.jitter == never || static_cast<long double>(own.frames) * utilisation(demand) > full_load)
    return std::nullopt;
  std::int64_t budget = most_terms / 8 / std::ssize(senders);
  Nanoseconds worst = 0;
  Bound end = 0;
  for (std::int64_t releases = 1;; ++releases) {
    const std::int64_t turns = releases * own.frames;
    end = fixed_point(*end, std::ssize(senders), budget, [&](Nanoseconds time) {
      Nanoseconds work = 0;
      for (std::size_t i = 0; i < senders.size(); ++i) {
        const TurnTaker& other = senders[i];
        const bool is_limited = &other != &own && known[i];
        work += other.longest.cost *
                (is_limited ? std::min(turns, releases_in(other.longest, time + *known[i]) * other.frames) : turns);
      }
      return work;
    });
    if (!end) return std::nullopt;
    worst = std::max(worst, *end - std::max<Nanoseconds>(0, (releases - 1) * demand.period - demand.jitter));
    if (*end <= releases * demand.period - demand.jitter) return worst;
  }
}

Bound least_of(Bound a, Bound b) { return a && b ? std::min(a, b) : a ? a : b; }

}  // namespace

std::vector<Bound> round_robin_bounds(std::span<const TurnTaker> senders) {
  Nanoseconds round = 0;
  for (const TurnTaker& sender : senders) round += sender.longest.cost;
  const Bound busy = busy_period(senders);
  std::vector<Bound> bounds;
  for (const TurnTaker& sender : senders) {
    const Nanoseconds burst = sender.frames * round;
    const auto service = [burst](std::int64_t releases) { return releases * burst; };
    bounds.push_back(least_of(busy, turn_taking_bound(sender.longest, {service, 1, burst})));
  }
  // Each pass starts from safe bounds, so it may stop anywhere.
  for (int pass = 0; pass < 3; ++pass) {
    for (std::size_t i = 0; i < senders.size(); ++i)
      bounds[i] = least_of(bounds[i], window_bound(senders[i], senders, bounds));
  }
  return bounds;
}

}  // namespace attensim::analysis
