#include <attensim/bus/protocol.hpp>

#include <algorithm>

namespace attensim {
namespace {

/// A transfer takes a cycle for the address and one for each word.
class OnChip final : public BusProtocol {
 public:
  explicit OnChip(const BusConfig& config)
      : clock_(config.clock), width_(config.width), arbitration_(config.arbitration) {}

  [[nodiscard]] int most_bytes(bool /*fd*/) const override { return 1 << 24; }

  [[nodiscard]] FrameCost cost(const Frame& frame) const override {
    const int bits = 8 * static_cast<int>(frame.data.size());
    const int cycles = 1 + (bits + width_ - 1) / width_;
    return {bits, time_for(cycles, clock_)};
  }

  std::optional<Claim> claim(const Frame& frame, Nanoseconds /*time*/, std::uint64_t last_rank) override {
    if (arbitration_ == Arbitration::fixed_priority) return Claim{frame.message->id};
    // A rank is a round, then a seat in it: the initiator's first turn after the last grant and its own last claim.
    constexpr std::uint64_t seats = 1U << 20U;
    if (std::ssize(last_claims_) <= frame.initiator) last_claims_.resize(frame.initiator + 1);
    std::uint64_t& claimed = last_claims_[frame.initiator];
    const std::uint64_t after = std::max(claimed, last_rank);
    claimed = after / seats * seats + frame.initiator + 1;
    if (claimed <= after) claimed += seats;
    return Claim{claimed};
  }

 private:
  double clock_;
  int width_;
  Arbitration arbitration_;
  std::vector<std::uint64_t> last_claims_;
};

}  // namespace

std::unique_ptr<BusProtocol> make_on_chip(const BusConfig& config) { return std::make_unique<OnChip>(config); }

}  // namespace attensim
