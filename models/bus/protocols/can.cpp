#include <attensim/bus/can_frame.hpp>
#include <attensim/bus/protocols/can.hpp>

namespace attensim {
namespace {

class Can final : public BusProtocol {
 public:
  explicit Can(const BusConfig& config)
      : stuffing_(config.stuffing), nodes_(config.nodes), suffers_errors_(config.faults.error_rate > 0) {
    for (int bits = 0; bits <= can::worst_classic_bits(true, 8); ++bits)
      durations_.push_back(time_for(bits, config.bitrate));
  }

  [[nodiscard]] int most_bytes(bool /*fd*/) const override { return 8; }

  [[nodiscard]] FrameCost cost(const Frame& frame) const override {
    const auto id = can::Identifier::from_address(frame.address);
    return timed(stuffing_ == Stuffing::exact
                     ? can::classic_bits(id, frame.data)
                     : can::worst_classic_bits(id.extended, static_cast<int>(frame.data.size())));
  }

  [[nodiscard]] FrameCost worst_cost(const Message& message) const override {
    return timed(can::worst_classic_bits(message.extended, message.bytes));
  }

  std::optional<Claim> claim(const Frame& frame, Nanoseconds /*time*/, std::uint64_t /*last_rank*/) override {
    return Claim{can::Identifier::from_address(frame.address).rank()};
  }

  [[nodiscard]] TrafficBounds analyse(const Traffic& traffic) const override {
    if (suffers_errors_) return {.obstacle = "error frames come at random, so a frame may be sent any number of times"};
    // Standard and extended identifiers compete by their arbitration fields, not by their values.
    std::vector<analysis::Demand> demands = traffic.demands;
    std::vector<const Message*> frames;
    for (const Sender& sender : traffic.senders) {
      for (const Message& frame : sender.frames) {
        demands[frames.size()].urgency = static_cast<std::int64_t>(can::Identifier{frame.id, frame.extended}.rank());
        frames.push_back(&frame);
      }
    }
    // Any frame of a real node may have to wait for the least urgent, which has its mailbox or the head of its queue.
    for (const BusNode& node : nodes_) {
      std::optional<std::int64_t> least;
      for (std::size_t i = 0; i < frames.size() && !node.is_ideal(); ++i) {
        if (frames[i]->node == node.name) least = std::max(least, std::optional(demands[i].urgency));
      }
      for (std::size_t i = 0; i < frames.size(); ++i) {
        if (frames[i]->node == node.name) demands[i].waits_behind = least;
      }
    }
    return {.responses = analysis::non_preemptive_priority_bounds(demands, timed(1).duration)};
  }

 private:
  [[nodiscard]] FrameCost timed(int bits) const { return {bits, durations_.at(bits)}; }

  Stuffing stuffing_;
  std::vector<BusNode> nodes_;
  bool suffers_errors_;
  std::vector<Nanoseconds> durations_;
};

FrameCost cut_short(const BusConfig& config, FrameCost whole, double place) {
  const int sent = 1 + static_cast<int>(place * (whole.bits - can::trailer_bits));
  return {sent + can::error_frame_bits,
          whole.duration * sent / whole.bits + time_for(can::error_frame_bits, config.bitrate)};
}

std::vector<bool> wire_levels(const Message& message, std::span<const std::uint8_t> data, std::optional<int> cut_to) {
  std::vector<bool> levels = can::classic_wire({message.id, message.extended}, data);
  if (cut_to) {
    levels.resize(*cut_to - can::error_frame_bits, true);
    levels.resize(levels.size() + can::error_flag_bits, false);
    levels.resize(*cut_to, true);
  }
  return levels;
}

/// As SocketCAN has it: the identifier, big-endian; the length; the flags of CAN FD; two spare bytes; the data.
PacketWriter socketcan_packets(const BusConfig& /*config*/) {
  return [](const Message& message, std::span<const std::uint8_t> data) {
    constexpr char switches_rate = 1;
    constexpr char is_fd = 4;
    std::string bytes(8, 0);
    for (int i = 0; i < 4; ++i) bytes[i] = static_cast<char>(message.address() >> 8 * (3 - i));
    bytes[4] = static_cast<char>(message.fd ? can::fd_padded(static_cast<int>(data.size())) : std::ssize(data));
    if (message.fd) bytes[5] = message.bit_rate_switch ? is_fd | switches_rate : is_fd;
    bytes.append(data.begin(), data.end());
    bytes.resize(message.fd ? 72 : 16);
    return bytes;
  };
}

}  // namespace

ProtocolKind can_protocol() {
  return {.make = construct_protocol<Can>,
          .bus_keys = {"bitrate", "stuffing", "error_rate", "nodes", "replay"},
          .message_keys = {"node"},
          .largest_standard_id = can::largest_standard_id,
          .fd_frames = FdFrames::refused,
          .broadcasts = true,
          .cut_short = cut_short,
          .wire = WireFormat{"can_rx", wire_levels},
          .capture = CaptureFormat{227, socketcan_packets}};
}

}  // namespace attensim
