#pragma once

#include <attensim/bus/ethernet/gate.hpp>

#include <array>

namespace attensim::ethernet {

inline constexpr int classes = 8;
inline constexpr int preamble_bytes = 8;
inline constexpr int gap_bytes = 12;
/// Addresses, tag, type and FCS.
inline constexpr int header_bytes = 22;
inline constexpr int shortest_frame = 64;
inline constexpr int longest_frame = 9022;

inline int frame_bytes(const Message& message, std::size_t data_bytes) {
  return std::max({message.frame_bytes, static_cast<int>(data_bytes) + header_bytes, shortest_frame});
}

/// One direction of a link, with the queues before it.
struct Port {
  int from;
  int to;
  double bitrate;
  Nanoseconds passage;  ///< from a frame's last bit until it has arrived, or is queued in the switch there
  int room;             ///< frames of each class; 0 for no limit
  std::array<double, classes> idle_slopes{};  ///< 0 without a shaper
  std::array<Gate, classes> gates{};

  [[nodiscard]] Nanoseconds time_of(int bytes) const { return time_for(8.0 * (preamble_bytes + bytes), bitrate); }
  [[nodiscard]] Nanoseconds gap() const { return time_for(8.0 * gap_bytes, bitrate); }
};

/// The ports that a frame leaves by, in order.
using Route = std::vector<int>;

/// A network's stations, of which some are switches, and its ports.
class Topology {
 public:
  /// Throws std::invalid_argument for a shaper or gate on no link.
  explicit Topology(const BusConfig& config);

  [[nodiscard]] const std::vector<std::string>& stations() const { return stations_; }
  [[nodiscard]] const std::vector<Port>& ports() const { return ports_; }
  [[nodiscard]] std::optional<int> station(std::string_view name) const;
  [[nodiscard]] std::optional<int> port(std::string_view from, std::string_view to) const;
  [[nodiscard]] bool is_switch(int station) const { return station < switches_; }
  /// "a_to_b"
  [[nodiscard]] std::string name_of(const Port& port) const {
    return stations_[port.from] + "_to_" + stations_[port.to];
  }

  /// Through switches, over the fewest links. Between equals, the link that is listed first wins.
  [[nodiscard]] std::optional<Route> route(const Message& message) const;

 private:
  Port& port_for(const std::string& from, const std::string& to);

  std::vector<std::string> stations_;  ///< the switches first
  int switches_;
  std::vector<Port> ports_;
  std::vector<std::vector<int>> exits_;  ///< by station
};

}  // namespace attensim::ethernet
