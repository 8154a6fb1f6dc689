#include <attensim/bus/protocol.hpp>

#include <limits>

namespace attensim {
namespace {

class IdealLink final : public BusProtocol {
 public:
  [[nodiscard]] int most_bytes(bool /*fd*/) const override { return std::numeric_limits<int>::max(); }
  [[nodiscard]] FrameCost cost(const Frame& frame) const override {
    return {8 * static_cast<int>(frame.data.size()), 0};
  }
  std::optional<Claim> claim(const Frame& frame, Nanoseconds /*time*/, std::uint64_t /*last_rank*/) override {
    return Claim{frame.address};
  }
};

}  // namespace

std::unique_ptr<BusProtocol> make_ideal_link(const BusConfig& /*config*/) { return std::make_unique<IdealLink>(); }

}  // namespace attensim
