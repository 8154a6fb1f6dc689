#include <attensim/bus/protocol.hpp>

namespace attensim {

// Each is defined in its own file in this folder.
ProtocolKind can_protocol();
ProtocolKind can_fd_protocol();
ProtocolKind tdma_protocol();
ProtocolKind on_chip_protocol();
ProtocolKind ethernet_protocol();
ProtocolKind ideal_link_protocol();

const Registry<ProtocolKind>& bus_protocols() {
  static const Registry<ProtocolKind> registry{
      {"can", can_protocol()},         {"can_fd", can_fd_protocol()},     {"tdma", tdma_protocol()},
      {"on_chip", on_chip_protocol()}, {"ethernet", ethernet_protocol()}, {"ideal", ideal_link_protocol()},
  };
  return registry;
}

}  // namespace attensim
