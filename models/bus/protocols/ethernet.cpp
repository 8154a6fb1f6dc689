#include <attensim/bus/ethernet/network_bounds.hpp>
#include <attensim/bus/protocol.hpp>

namespace attensim {
namespace {

class Ethernet final : public BusProtocol {
 public:
  explicit Ethernet(BusConfig config) : config_(std::move(config)) {}

  [[nodiscard]] int most_bytes(bool /*fd*/) const override { return 1500; }

  /// On one link of the network's own bit rate.
  [[nodiscard]] FrameCost cost(const Frame& frame) const override {
    const int bits = 8 * (ethernet::preamble_bytes + ethernet::frame_bytes(*frame.message, frame.data.size()));
    return {bits, time_for(bits, config_.bitrate)};
  }

  /// There is no line to claim: each port has its own queues.
  std::optional<Claim> claim(const Frame& /*frame*/, Nanoseconds /*time*/, std::uint64_t /*last_rank*/) override {
    return std::nullopt;
  }

  [[nodiscard]] TrafficBounds analyse(const Traffic& traffic) const override {
    return ethernet::network_bounds(ethernet::Topology(config_), traffic.senders);
  }

 private:
  BusConfig config_;
};

void append_big_endian(std::string& bytes, std::uint64_t value, int size) {
  while (size-- > 0) bytes += static_cast<char>(value >> 8 * size);
}

/// As a network card hands it on, without the FCS. Addresses are locally administered: a station's ends in its number,
/// and a frame with an identifier goes to a stream's group address, which ends in that.
PacketWriter ethernet_packets(const BusConfig& config) {
  return [topology = ethernet::Topology(config)](const Message& message, std::span<const std::uint8_t> data) {
    constexpr std::uint64_t station = 0x0200'0000'0001;
    constexpr std::uint64_t stream = 0x0300'0000'0000;
    constexpr std::uint64_t tagged = 0x8100'0000'88B5;  // 802.1Q, and then the type for local experiments
    std::string bytes;
    append_big_endian(bytes, message.id != 0 ? stream + message.id : station + topology.station(message.to).value(), 6);
    append_big_endian(bytes, station + topology.station(message.node).value(), 6);
    append_big_endian(bytes, tagged | static_cast<std::uint64_t>(message.pcp) << 29U, 6);
    bytes.append(data.begin(), data.end());
    bytes.resize(ethernet::frame_bytes(message, data.size()) - 4);
    return bytes;
  };
}

}  // namespace

ProtocolKind ethernet_protocol() {
  return {.make = construct_protocol<Ethernet>,
          .bus_keys = {"bitrate", "propagation", "switches", "links", "shapers", "gates"},
          .message_keys = {"from", "to", "pcp", "frame_bytes", "burst"},
          .usual_bitrate = 100e6,
          .is_switched = true,
          .capture = CaptureFormat{1, ethernet_packets}};
}

}  // namespace attensim
