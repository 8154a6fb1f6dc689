#include <attensim/bus/protocol.hpp>

#include <algorithm>

namespace attensim {
namespace {

std::vector<analysis::Bound> turn_bounds(const Traffic& traffic) {
  std::vector<analysis::TurnTaker> takers;
  Nanoseconds round = 0;
  auto demand = traffic.demands.begin();
  for (const Sender& sender : traffic.senders) {
    const auto frames = std::ssize(sender.frames);
    takers.push_back({std::ranges::max(std::span(demand, frames), {}, &analysis::Demand::cost), frames});
    round += takers.back().longest.cost;
    demand += frames;
  }
  const std::vector<analysis::Bound> by_sender = analysis::round_robin_bounds(takers);

  std::vector<analysis::Bound> bounds;
  for (std::size_t i = 0; i < traffic.senders.size(); ++i) {
    const Sender& sender = traffic.senders[i];
    // The frames of a lone burst each take at most a round, however busy the others are.
    for (std::int64_t part = 1; part <= std::ssize(sender.frames); ++part)
      bounds.push_back(sender.has_one_burst_at_a_time() ? (sender.out_of_turn + part) * round : by_sender[i]);
  }
  return bounds;
}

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

  [[nodiscard]] TrafficBounds analyse(const Traffic& traffic) const override {
    if (arbitration_ == Arbitration::round_robin) return {.responses = turn_bounds(traffic)};
    return {.responses = analysis::non_preemptive_priority_bounds(traffic.demands, 1)};
  }

 private:
  double clock_;
  int width_;
  Arbitration arbitration_;
  std::vector<std::uint64_t> last_claims_;
};

}  // namespace

ProtocolKind on_chip_protocol() {
  return {.make = construct_protocol<OnChip>, .bus_keys = {"clock", "width", "arbitration"}};
}

}  // namespace attensim
