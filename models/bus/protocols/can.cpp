#include <attensim/bus/can_frame.hpp>
#include <attensim/bus/protocols/can.hpp>

namespace attensim {
namespace {

class Can final : public BusProtocol {
 public:
  explicit Can(const BusConfig& config) : stuffing_(config.stuffing), suffers_errors_(config.faults.error_rate > 0) {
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
    auto demand = demands.begin();
    for (const Sender& sender : traffic.senders) {
      for (const Message& frame : sender.frames)
        demand++->urgency = static_cast<std::int64_t>(can::Identifier{frame.id, frame.extended}.rank());
    }
    return {.responses = analysis::non_preemptive_priority_bounds(demands, timed(1).duration)};
  }

 private:
  [[nodiscard]] FrameCost timed(int bits) const { return {bits, durations_.at(bits)}; }

  Stuffing stuffing_;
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

}  // namespace

ProtocolKind can_protocol() {
  return {.make = construct_protocol<Can>,
          .bus_keys = {"bitrate", "stuffing", "error_rate"},
          .largest_standard_id = can::largest_standard_id,
          .fd_frames = FdFrames::refused,
          .broadcasts = true,
          .cut_short = cut_short,
          .wire = WireFormat{"can_rx", wire_levels}};
}

}  // namespace attensim
