#include <attensim/bus/protocol.hpp>

#include <limits>

namespace attensim {
namespace {

/// What a loop without a bus has.
class IdealLink final : public BusProtocol {
 public:
  explicit IdealLink(const BusConfig& /*config*/) {}

  [[nodiscard]] int most_bytes(bool /*fd*/) const override { return std::numeric_limits<int>::max(); }
  [[nodiscard]] FrameCost cost(const Frame& frame) const override {
    return {8 * static_cast<int>(frame.data.size()), 0};
  }
  std::optional<Claim> claim(const Frame& frame, Nanoseconds /*time*/, std::uint64_t /*last_rank*/) override {
    return Claim{frame.address};
  }
  [[nodiscard]] TrafficBounds analyse(const Traffic& traffic) const override {
    return {.responses = std::vector(traffic.demands.size(), analysis::Bound(0))};
  }
};

}  // namespace

ProtocolKind ideal_link_protocol() { return {.make = construct_protocol<IdealLink>, .user_selectable = false}; }

}  // namespace attensim
