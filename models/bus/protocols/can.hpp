#pragma once

#include <attensim/bus/protocol.hpp>

namespace attensim {

/// Classic CAN, on which CAN FD builds.
ProtocolKind can_protocol();

}  // namespace attensim
