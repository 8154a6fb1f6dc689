#include <attensim/bus/can_frame.hpp>
#include <attensim/bus/protocols/can.hpp>

namespace attensim {
namespace {

/// Carries classic frames too.
class CanFd final : public BusProtocol {
 public:
  explicit CanFd(const BusConfig& config)
      : classic_(can_protocol().make(config)),
        stuffing_(config.stuffing),
        bitrate_(config.bitrate),
        data_bitrate_(std::max(config.data_bitrate, config.bitrate)) {}

  [[nodiscard]] int most_bytes(bool fd) const override { return fd ? 64 : 8; }
  [[nodiscard]] int padded(int bytes) const override { return can::fd_padded(bytes); }

  [[nodiscard]] FrameCost cost(const Frame& frame) const override {
    const Message& message = *frame.message;
    if (!message.fd) return classic_->cost(frame);
    const auto id = can::Identifier::from_address(frame.address);
    return timed(message, stuffing_ == Stuffing::exact
                              ? can::fd_bits(id, frame.data, message.bit_rate_switch)
                              : can::worst_fd_bits(id.extended, static_cast<int>(frame.data.size())));
  }

  [[nodiscard]] FrameCost worst_cost(const Message& message) const override {
    return message.fd ? timed(message, can::worst_fd_bits(message.extended, message.bytes))
                      : classic_->worst_cost(message);
  }

  std::optional<Claim> claim(const Frame& frame, Nanoseconds time, std::uint64_t last_rank) override {
    return classic_->claim(frame, time, last_rank);
  }

  /// The frames cost differently, but compete in the same way.
  [[nodiscard]] TrafficBounds analyse(const Traffic& traffic) const override { return classic_->analyse(traffic); }

 private:
  [[nodiscard]] FrameCost timed(const Message& message, can::FdBits bits) const {
    return {bits.nominal + bits.data,
            time_for(bits.nominal, bitrate_) + time_for(bits.data, message.bit_rate_switch ? data_bitrate_ : bitrate_)};
  }

  std::unique_ptr<BusProtocol> classic_;
  Stuffing stuffing_;
  double bitrate_;
  double data_bitrate_;
};

}  // namespace

ProtocolKind can_fd_protocol() {
  ProtocolKind kind = can_protocol();
  kind.make = construct_protocol<CanFd>;
  kind.bus_keys.emplace_back("data_bitrate");
  kind.message_keys = {"node", "fd", "bit_rate_switch"};
  kind.fd_frames = FdFrames::carried;
  kind.wire.reset();  // the levels of an FD frame are counted, but not modelled
  return kind;
}

}  // namespace attensim
