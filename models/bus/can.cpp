#include <attensim/bus/can_frame.hpp>
#include <attensim/bus/protocol.hpp>

namespace attensim {
namespace {

class Can final : public BusProtocol {
 public:
  explicit Can(const BusConfig& config) : stuffing_(config.stuffing) {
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

 private:
  [[nodiscard]] FrameCost timed(int bits) const { return {bits, durations_.at(bits)}; }

  Stuffing stuffing_;
  std::vector<Nanoseconds> durations_;
};

}  // namespace

std::unique_ptr<BusProtocol> make_can(const BusConfig& config) { return std::make_unique<Can>(config); }

}  // namespace attensim
