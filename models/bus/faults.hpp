#pragma once

#include <attensim/bus/protocol.hpp>

#include <unordered_map>

namespace attensim {

/// Decides what goes wrong with each frame. Every message has its own random streams, so that one message's fate does
/// not depend on what else is on the bus.
class FaultModel {
 public:
  FaultModel(const BusConfig& config, std::uint64_t seed, std::string bus_name);

  /// If an error frame cuts this attempt short: what the attempt then costs, error frame included.
  std::optional<FrameCost> draw_error(const Message& message, FrameCost whole);
  /// For a frame that was sent to its end.
  bool draw_loss(const Message& message, Nanoseconds start, Nanoseconds end);

 private:
  struct Source {
    RandomStream losses;
    RandomStream errors;
    std::int64_t sent = 0;
  };

  Source& source_of(const Message& message);

  BusConfig config_;
  const ProtocolKind& protocol_;
  std::uint64_t seed_;
  std::string bus_name_;
  std::unordered_map<const Message*, Source> sources_;
};

}  // namespace attensim
