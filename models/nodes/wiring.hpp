#pragma once

#include <attensim/bus/bus_config.hpp>

namespace attensim {

/// Where a node is.
struct Seat {
  std::size_t bus = 0;
  std::string node{};  ///< its name on that bus
};

/// Takes each frame from one of its buses to another, a fixed time after it has arrived. It has its own name on both.
struct Gateway {
  std::string name;
  std::vector<std::size_t> buses;
  Nanoseconds delay = 0;
};

/// The part of a way that lies on one bus.
struct Hop {
  std::size_t bus;
  std::string from;
  std::string to;
  Nanoseconds delay;  ///< in the gateway before it
};

/// How a loop's nodes reach each other.
struct Wiring {
  std::vector<const BusConfig*> buses{};  ///< none if they are wired directly
  std::vector<Gateway> gateways{};
  Seat sensor{};
  Seat controller{};
  Seat actuator{};

  /// The controller's bus, or null.
  [[nodiscard]] const BusConfig* home() const { return buses.empty() ? nullptr : buses[controller.bus]; }
  /// Whether a frame can reach some of the nodes and not others.
  [[nodiscard]] bool is_spread() const;
  /// Through the fewest gateways, and between equals through the first. Empty if there is none.
  [[nodiscard]] std::vector<Hop> way(const Seat& from, const Seat& to) const;
};

}  // namespace attensim
