#include <attensim/bus/protocol.hpp>
#include <attensim/nodes/loop_format.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

const BusConfig& bus_of(const Hop& hop, const Wiring& wiring) {
  static const BusConfig direct{.protocol = "ideal"};
  return wiring.buses.empty() ? direct : *wiring.buses[hop.bus];
}

/// The lengths of frame that every bus of some ways carries as they are.
class FrameSizes {
 public:
  void add(const BusConfig& bus) {
    protocols_.push_back(make_protocol(bus));
    most_ = std::min(most_, protocols_.back()->most_bytes(protocol_of(bus).has_fd_frames()));
    while (padded(most_) != most_) --most_;
  }

  [[nodiscard]] int most() const { return most_; }

  [[nodiscard]] int padded(int bytes) const {
    for (const auto& protocol : protocols_) bytes = protocol->padded(bytes);
    return bytes;
  }

 private:
  std::vector<std::unique_ptr<BusProtocol>> protocols_;
  int most_ = std::numeric_limits<int>::max();
};

}  // namespace

LoopFormat::LoopFormat(const LinkConfig& link, const Wiring& wiring, Index output_count, Index input_count)
    : outputs(output_count),
      inputs(input_count),
      real_bytes(link.single_precision ? 4 : 8),
      interval_bytes(link.sends_times ? 6 : 1),
      is_spread(wiring.is_spread()),
      has_echo(is_spread && link.informs_sensor) {
  constexpr int instant_bytes = 4;
  const std::array ways{wiring.way(wiring.sensor, wiring.controller), wiring.way(wiring.controller, wiring.actuator),
                        has_echo ? wiring.way(wiring.actuator, wiring.sensor) : std::vector<Hop>{},
                        link.has_wake ? wiring.way(wiring.controller, wiring.sensor) : std::vector<Hop>{}};
  const auto& [sample_way, command_way, echo_way, wake_way] = ways;
  if (sample_way.empty() || command_way.empty())
    throw std::invalid_argument("no gateways join the buses of " + link.loop);
  FrameSizes sizes;
  for (const std::vector<Hop>& way : ways) {
    for (const Hop& hop : way) sizes.add(bus_of(hop, wiring));
  }

  const auto split = [&](const char* kind, Index size) {
    const int most = sizes.most() - 1;
    std::size_t parts = 0;
    for (; parts == 0 || size > 0; ++parts, size -= most) {
      frames_.push_back({.name = fmt::format("{}.{}.{}", link.loop, kind, parts),
                         .id = link.first_id + static_cast<std::uint32_t>(frames_.size()),
                         .extended = link.extended,
                         .bytes = sizes.padded(1 + static_cast<int>(std::min<Index>(size, most))),
                         .owner = link.loop,
                         .pcp = link.pcp});
      room = std::max(room, frames_.back().bytes - 1);
    }
    return parts;
  };
  const Index command_bytes = interval_bytes + 1 + inputs * real_bytes + (is_spread ? instant_bytes : 0);
  sample_frames_ = split("sample", instant_bytes + 1 + (outputs + (has_echo ? inputs : 0)) * real_bytes);
  command_frames_ = split("command", command_bytes);
  if (link.has_wake) split("wake", 0);
  if (has_echo) split("echo", command_bytes);

  add_legs(Leg::Kind::sample, sample_way, sample_frames(), wiring);
  add_legs(Leg::Kind::command, command_way, command_frames(), wiring);
  add_legs(Leg::Kind::echo, echo_way, echo_frames(), wiring);
  add_legs(Leg::Kind::wake, wake_way, frames().subspan(sample_frames_ + command_frames_, link.has_wake ? 1 : 0),
           wiring);
  std::stable_partition(legs_.begin(), legs_.end(), [](const Leg& leg) { return !leg.is_relayed; });
}

void LoopFormat::add_legs(Leg::Kind kind, std::span<const Hop> way, std::span<const Message> frames,
                          const Wiring& wiring) {
  for (std::size_t k = 0; k < way.size(); ++k) {
    const bool joins_command = kind == Leg::Kind::wake && k == 0;
    Leg& leg = joins_command
                   ? *std::ranges::find(legs_, Leg::Kind::command, &Leg::kind)
                   : legs_.emplace_back(Leg{kind, k > 0, way[k].bus, way[k > 0 ? k - 1 : 0].bus, way[k].delay, {}});
    for (Message frame : frames) {
      frame.fd = protocol_of(bus_of(way[k], wiring)).has_fd_frames();
      frame.node = way[k].from;
      frame.to = way[k].to;
      leg.frames.push_back(std::move(frame));
    }
  }
}

}  // namespace attensim
