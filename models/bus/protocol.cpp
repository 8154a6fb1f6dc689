#include <attensim/bus/protocol.hpp>

namespace attensim {

FrameCost BusProtocol::worst_cost(const Message& message) const {
  const std::vector<std::uint8_t> data(message.bytes);
  return cost({&message, message.address(), data, 0});
}

const Registry<ProtocolFactory>& bus_protocols() {
  static const Registry<ProtocolFactory> registry{
      {"can", make_can},         {"can_fd", make_can_fd},    {"tdma", make_tdma},
      {"on_chip", make_on_chip}, {"ideal", make_ideal_link},
  };
  return registry;
}

}  // namespace attensim
