#include <attensim/bus/protocol.hpp>

#include <algorithm>
#include <unordered_map>

namespace attensim {
namespace {

/// A slot carries one frame of its owner's, if one is queued when it starts.
class Tdma final : public BusProtocol {
 public:
  explicit Tdma(BusConfig config) : config_(std::move(config)) {
    for (std::size_t slot = 0; slot < config_.slots.size(); ++slot)
      owners_[config_.slots[slot]].slots.push_back(static_cast<std::int64_t>(slot));
  }

  [[nodiscard]] int most_bytes(bool /*fd*/) const override { return config_.slot_bytes; }

  [[nodiscard]] FrameCost cost(const Frame& frame) const override {
    const int bits = config_.overhead_bits + 8 * static_cast<int>(frame.data.size());
    return {bits, time_for(bits, config_.bitrate)};
  }

  std::optional<Claim> claim(const Frame& frame, Nanoseconds time, std::uint64_t /*last_rank*/) override {
    const auto entry = owners_.find(frame.message->slot_owner());
    if (entry == owners_.end() || cost(frame).duration > config_.slot) return std::nullopt;
    Owner& owner = entry->second;
    const std::int64_t count = std::ssize(config_.slots);
    const std::int64_t earliest = std::max(owner.last_taken + 1, (time + config_.slot - 1) / config_.slot);
    const auto next = std::ranges::lower_bound(owner.slots, earliest % count);
    owner.last_taken = earliest / count * count + (next == owner.slots.end() ? count + owner.slots.front() : *next);
    return Claim{static_cast<std::uint64_t>(owner.last_taken), owner.last_taken * config_.slot};
  }

 private:
  struct Owner {
    std::vector<std::int64_t> slots;  ///< in one cycle
    std::int64_t last_taken = -1;     ///< counted from time 0
  };

  BusConfig config_;
  std::unordered_map<std::string, Owner> owners_;
};

}  // namespace

std::unique_ptr<BusProtocol> make_tdma(const BusConfig& config) { return std::make_unique<Tdma>(config); }

}  // namespace attensim
