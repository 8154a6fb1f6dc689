#pragma once

#include <attensim/analysis/response_time.hpp>
#include <attensim/bus/bus_config.hpp>

// What a protocol's analysis is given, and what it finds.
namespace attensim {

/// Queues all its frames at each release: a background message, or a loop's sample or command.
struct Sender {
  std::vector<Message> frames;
  Nanoseconds period;
  Nanoseconds jitter;  ///< `never` if it has no bound
  bool in_loop;
  bool is_relayed =
      false;  ///< its loop spans several buses, so its frames can come one by one, and beside others of that loop
  std::int64_t out_of_turn = 0;  ///< frames of its own loop that can be queued ahead of it, because of a wake

  /// A loop waits for one burst before it queues the next, unless its watchdog lets two chains overlap.
  [[nodiscard]] bool has_one_burst_at_a_time() const { return in_loop && !is_relayed && jitter != never; }
};

struct Traffic {
  std::span<const Sender> senders;
  /// One for each frame, sender by sender, at its worst cost and with its identifier as its urgency.
  std::vector<analysis::Demand> demands;
};

struct TrafficBounds {
  std::vector<analysis::Bound> responses{};  ///< one for each demand; none if there is an obstacle
  std::string obstacle{};                    ///< why no analysis applies, if none does
  std::optional<double> load{};              ///< where it is not the sum of the demands'
  std::vector<bool> overflows{};  ///< whether each can be lost in a full queue; empty where no queue has a limit
};

}  // namespace attensim
