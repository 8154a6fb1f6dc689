#pragma once

#include <attensim/bus/bus_config.hpp>

namespace attensim::ethernet {

/// When one class may send at one port.
class Gate {
 public:
  /// Always open.
  Gate() = default;
  Gate(const std::vector<Network::Slot>& schedule, int pcp);

  [[nodiscard]] bool is_always_open() const { return open_time_ == cycle_; }
  [[nodiscard]] Nanoseconds cycle() const { return cycle_; }
  [[nodiscard]] bool overlaps(const Gate& other) const;

  /// The first instant from `time` on at which it stays open for `length`, or `never`.
  [[nodiscard]] Nanoseconds next_room(Nanoseconds time, Nanoseconds length) const;
  /// How long it is open between two instants.
  [[nodiscard]] Nanoseconds open_between(Nanoseconds from, Nanoseconds to) const {
    return is_always_open() ? to - from : open_until(to) - open_until(from);
  }
  /// When it has been open for `span` since `from`.
  [[nodiscard]] Nanoseconds after_open(Nanoseconds from, Nanoseconds span) const;
  /// The spans of each cycle in which a frame of this length cannot start.
  [[nodiscard]] std::vector<Nanoseconds> pauses(Nanoseconds length) const;

 private:
  struct Window {
    Nanoseconds from;
    Nanoseconds to;
  };

  [[nodiscard]] Nanoseconds open_until(Nanoseconds time) const;

  Nanoseconds cycle_ = 0;
  Nanoseconds open_time_ = 0;
  std::vector<Window> windows_;  ///< in order. The last may reach into the next cycle.
};

}  // namespace attensim::ethernet
