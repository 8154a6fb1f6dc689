#pragma once

#include <attensim/bus/bus_config.hpp>
#include <attensim/core/registry.hpp>

#include <memory>
#include <optional>
#include <span>

namespace attensim {

struct Frame {
  const Message* message;
  std::uint64_t address;
  std::span<const std::uint8_t> data;
  int initiator;
};

struct FrameCost {
  int bits;
  Nanoseconds duration;
};

/// A frame's place in the queue: the smallest rank goes first, and equal ranks go in order of arrival.
struct Claim {
  std::uint64_t rank;
  Nanoseconds not_before = 0;
};

/// What sets one kind of bus apart from another. Plain C++: the Bus module does the queueing.
class BusProtocol {
 public:
  virtual ~BusProtocol() = default;

  [[nodiscard]] virtual int most_bytes(bool fd) const = 0;
  /// The smallest size of frame that holds this many bytes.
  [[nodiscard]] virtual int padded(int bytes) const { return bytes; }

  [[nodiscard]] virtual FrameCost cost(const Frame& frame) const = 0;
  /// Whatever the data.
  [[nodiscard]] virtual FrameCost worst_cost(const Message& message) const;

  /// `last_rank` is that of the last frame that started before `time`. Empty if the frame could never be sent.
  virtual std::optional<Claim> claim(const Frame& frame, Nanoseconds time, std::uint64_t last_rank) = 0;
};

using ProtocolFactory = std::unique_ptr<BusProtocol> (*)(const BusConfig&);
const Registry<ProtocolFactory>& bus_protocols();

inline std::unique_ptr<BusProtocol> make_protocol(const BusConfig& config) {
  return bus_protocols().at(config.protocol)(config);
}
inline bool is_can(const BusConfig& config) { return config.protocol == "can" || config.protocol == "can_fd"; }

std::unique_ptr<BusProtocol> make_can(const BusConfig& config);
std::unique_ptr<BusProtocol> make_can_fd(const BusConfig& config);
std::unique_ptr<BusProtocol> make_tdma(const BusConfig& config);
std::unique_ptr<BusProtocol> make_on_chip(const BusConfig& config);
std::unique_ptr<BusProtocol> make_ideal_link(const BusConfig& config);

}  // namespace attensim
