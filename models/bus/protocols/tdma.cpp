#include <attensim/analysis/workload.hpp>
#include <attensim/bus/protocol.hpp>

#include <algorithm>
#include <unordered_map>

namespace attensim {
namespace {

FrameCost frame_cost(const BusConfig& config, int bytes) {
  const int bits = config.overhead_bits + 8 * bytes;
  return {bits, time_for(bits, config.bitrate)};
}

/// A loop's samples and commands share its slots. They take turns, unless its watchdog lets two chains overlap.
std::int64_t frames_ahead(const Sender& sender, std::span<const Sender> senders) {
  const auto overlapping = std::ranges::find_if(senders, [&](const Sender& other) {
    return &other != &sender && other.jitter == never && other.frames.front().owner == sender.frames.front().owner;
  });
  return overlapping == senders.end() ? 0 : std::ssize(overlapping->frames);
}

/// How long the frames of all senders with this one's slots can keep those in use.
template <class Service>
analysis::Bound busy_period(const Sender& sender, std::span<const Sender> senders, const Service& service) {
  std::int64_t budget = 10'000;
  return analysis::fixed_point(1, std::ssize(senders), budget, [&](Nanoseconds time) {
    std::int64_t frames = 0;
    for (const Sender& other : senders) {
      if (other.frames.front().owner != sender.frames.front().owner) continue;
      if (other.jitter == never) return never;
      frames +=
          std::ssize(other.frames) * analysis::releases_in({.period = other.period, .jitter = other.jitter}, time + 1);
    }
    return frames > 100'000 ? never : service(frames);
  });
}

/// A slot carries one frame of its owner's, if one is queued when it starts.
class Tdma final : public BusProtocol {
 public:
  explicit Tdma(BusConfig config) : config_(std::move(config)) {
    for (std::size_t slot = 0; slot < config_.slots.size(); ++slot)
      owners_[config_.slots[slot]].slots.push_back(static_cast<std::int64_t>(slot));
  }

  [[nodiscard]] int most_bytes(bool /*fd*/) const override { return config_.slot_bytes; }

  [[nodiscard]] FrameCost cost(const Frame& frame) const override {
    return frame_cost(config_, static_cast<int>(frame.data.size()));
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

  [[nodiscard]] TrafficBounds analyse(const Traffic& traffic) const override {
    const Nanoseconds cycle = std::ssize(config_.slots) * config_.slot;
    TrafficBounds bounds;
    auto demand = traffic.demands.begin();
    for (const Sender& sender : traffic.senders) {
      const std::vector<Nanoseconds> starts = slot_starts(sender.frames.front().slot_owner());
      for (std::int64_t part = 1; part <= std::ssize(sender.frames); ++part, ++demand) {
        const auto service = [&](std::int64_t frames) {
          return analysis::longest_slot_wait(starts, cycle, frames) + demand->cost;
        };
        bounds.responses.push_back(sender.is_relayed ? busy_period(sender, traffic.senders, service)
                                   : sender.has_one_burst_at_a_time()
                                       ? service(frames_ahead(sender, traffic.senders) + sender.out_of_turn + part)
                                       : analysis::turn_taking_bound(*demand, {service, std::ssize(starts), cycle}));
      }
    }
    return bounds;
  }

 private:
  struct Owner {
    std::vector<std::int64_t> slots;  ///< in one cycle
    std::int64_t last_taken = -1;     ///< counted from time 0
  };

  /// In one cycle, for a sender that has slots.
  [[nodiscard]] std::vector<Nanoseconds> slot_starts(const std::string& owner) const {
    std::vector<Nanoseconds> starts;
    for (const std::int64_t slot : owners_.at(owner).slots) starts.push_back(slot * config_.slot);
    return starts;
  }

  BusConfig config_;
  std::unordered_map<std::string, Owner> owners_;
};

Nanoseconds shortest_slot(const BusConfig& config) { return frame_cost(config, config.slot_bytes).duration; }

}  // namespace

ProtocolKind tdma_protocol() {
  return {.make = construct_protocol<Tdma>,
          .bus_keys = {"bitrate", "slot", "slot_bytes", "overhead_bits", "slots"},
          .shortest_slot = shortest_slot};
}

}  // namespace attensim
