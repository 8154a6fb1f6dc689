#pragma once

#include <attensim/bus/bus_config.hpp>
#include <attensim/bus/traffic.hpp>
#include <attensim/core/registry.hpp>

#include <memory>
#include <optional>
#include <span>

namespace attensim {

/// Of a message on any bus: 29 bits.
inline constexpr std::uint32_t largest_message_id = 0x1FFF'FFFF;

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

/// The timing of one bus, simulated and at its worst. Plain C++: the Bus module does the queueing.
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

  /// What these senders ask of this bus. It refers to them.
  [[nodiscard]] Traffic traffic_of(std::span<const Sender> senders) const;
  /// The longest that each frame can take from being queued to its end.
  [[nodiscard]] virtual TrafficBounds analyse(const Traffic& traffic) const = 0;
};

template <class Protocol>
std::unique_ptr<BusProtocol> construct_protocol(const BusConfig& config) {
  return std::make_unique<Protocol>(config);
}

/// What becomes of a message that a database marks as a CAN FD frame.
enum class FdFrames {
  ignored,  ///< the mark means nothing here
  refused,
  carried  ///< and every message is one, unless it says otherwise
};

/// How a frame looks on a single line, which idles high and changes at the bus's bit rate.
struct WireFormat {
  std::string_view signal;
  /// The level in each bit. `cut_to` is the length of an attempt that ended in an error frame.
  std::vector<bool> (*levels)(const Message& message, std::span<const std::uint8_t> data, std::optional<int> cut_to);
};

/// The bytes of a frame that has arrived, as a capture file holds them.
using PacketWriter = std::function<std::string(const Message& message, std::span<const std::uint8_t> data)>;

struct CaptureFormat {
  std::uint32_t link_type;  ///< of pcap
  PacketWriter (*writer)(const BusConfig& config);
};

/// What a protocol offers, whatever its settings. Each protocol's file fills one in; others ask it, and never the name.
struct ProtocolKind {
  std::unique_ptr<BusProtocol> (*make)(const BusConfig& config);

  bool user_selectable = true;
  /// The scenario keys that it uses, beside those that every bus and every message has.
  std::vector<std::string_view> bus_keys{};
  std::vector<std::string_view> message_keys{};
  double usual_bitrate = BusConfig{}.bitrate;
  /// Whether frames go over the links of BusConfig::network, each to one station.
  bool is_switched = false;

  std::uint32_t largest_standard_id = largest_message_id;  ///< of a message that is not `extended`
  FdFrames fd_frames = FdFrames::ignored;
  /// Whether even a plain write is a frame for whoever listens, and so needs no target.
  bool broadcasts = false;

  /// The cost of an attempt, error frame included, that fails at `place` in [0, 1). Null without error frames.
  FrameCost (*cut_short)(const BusConfig& config, FrameCost whole, double place) = nullptr;
  /// The time of a frame that fills a slot. Null without a table of slots, for which see slot_table.hpp.
  Nanoseconds (*shortest_slot)(const BusConfig& config) = nullptr;
  std::optional<WireFormat> wire{};
  std::optional<CaptureFormat> capture{};

  [[nodiscard]] bool uses_bus_key(std::string_view key) const;
  [[nodiscard]] bool uses_message_key(std::string_view key) const;
  [[nodiscard]] std::uint32_t largest_id(bool extended) const {
    return extended ? largest_message_id : largest_standard_id;
  }
  [[nodiscard]] bool has_fd_frames() const { return fd_frames == FdFrames::carried; }
  [[nodiscard]] bool has_error_frames() const { return cut_short != nullptr; }
  [[nodiscard]] bool has_slots() const { return shortest_slot != nullptr; }
};

const Registry<ProtocolKind>& bus_protocols();
/// The names that a scenario may give.
std::vector<std::string_view> selectable_protocols();

inline const ProtocolKind& protocol_of(const BusConfig& config) { return bus_protocols().at(config.protocol); }
inline std::unique_ptr<BusProtocol> make_protocol(const BusConfig& config) { return protocol_of(config).make(config); }

}  // namespace attensim
