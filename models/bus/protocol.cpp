#include <attensim/bus/protocol.hpp>

#include <algorithm>

namespace attensim {

FrameCost BusProtocol::worst_cost(const Message& message) const {
  const std::vector<std::uint8_t> data(message.bytes);
  return cost({&message, message.address(), data, 0});
}

Traffic BusProtocol::traffic_of(std::span<const Sender> senders) const {
  Traffic traffic{senders, {}};
  for (const Sender& sender : senders) {
    for (const Message& frame : sender.frames) {
      traffic.demands.push_back(
          {.cost = worst_cost(frame).duration, .period = sender.period, .jitter = sender.jitter, .urgency = frame.id});
    }
  }
  return traffic;
}

bool ProtocolKind::uses_bus_key(std::string_view key) const { return std::ranges::count(bus_keys, key) > 0; }

bool ProtocolKind::uses_message_key(std::string_view key) const { return std::ranges::count(message_keys, key) > 0; }

std::vector<std::string_view> selectable_protocols() {
  std::vector<std::string_view> names = bus_protocols().names();
  std::erase_if(names, [](std::string_view name) { return !bus_protocols().at(name).user_selectable; });
  return names;
}

}  // namespace attensim
