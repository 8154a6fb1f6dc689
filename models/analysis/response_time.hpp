#pragma once

#include <attensim/core/time.hpp>

#include <functional>
#include <optional>
#include <span>
#include <vector>

// Worst-case response times, counted from a job's actual release: a task's own jitter is not part of its response.
namespace attensim::analysis {

/// A task, or a stream of frames.
struct Demand {
  Nanoseconds cost = 0;
  Nanoseconds period = 0;  ///< the least time between nominal releases
  Nanoseconds jitter = 0;  ///< `never` if it has no bound
  Nanoseconds deadline = 0;
  Nanoseconds blocking = 0;
  std::int64_t urgency = 0;  ///< smaller goes first; equals are taken to delay each other
  /// Under fixed priorities: the urgency of the least urgent work that it may have to wait for, as behind a lock
  /// without a protocol or in a FIFO queue.
  std::optional<std::int64_t> waits_behind{};
};

/// Empty if the response has no bound.
using Bound = std::optional<Nanoseconds>;

/// Lehoczky's busy-period analysis, with jitter and blocking after Audsley et al.
std::vector<Bound> preemptive_priority_bounds(std::span<const Demand> demands);

/// The same without preemption, after Davis et al. (2007). Whatever arrives within `window` of a job's start can still
/// go before it: a bit time on CAN, and 1 ns on a CPU.
std::vector<Bound> non_preemptive_priority_bounds(std::span<const Demand> demands, Nanoseconds window);

/// After Spuri (1996), and George et al. (1996) without preemption.
std::vector<Bound> edf_bounds(std::span<const Demand> demands, bool preemptive);

/// For a sender that has turns of its own, as under TDMA or round robin. `service(k)` is the longest that k queued
/// frames can take, and service(k + turns) = service(k) + cycle.
struct Turns {
  std::function<Nanoseconds(std::int64_t)> service;
  std::int64_t turns;
  Nanoseconds cycle;
};
Bound turn_taking_bound(const Demand& demand, const Turns& turns);

/// A sender under round robin, which queues `frames` frames at each release and sends one in each turn.
struct TurnTaker {
  Demand longest;  ///< of its frames
  std::int64_t frames = 1;
};
/// Before each of a sender's frames, another sends at most one, and only while it has any.
std::vector<Bound> round_robin_bounds(std::span<const TurnTaker> senders);

/// The longest that `frames` frames can wait for the last of them to start, given the starts of their sender's slots
/// in one cycle, in order.
Nanoseconds longest_slot_wait(std::span<const Nanoseconds> starts, Nanoseconds cycle, std::int64_t frames);

}  // namespace attensim::analysis
