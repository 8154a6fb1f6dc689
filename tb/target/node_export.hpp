#pragma once

#include <attensim/bus/bus_config.hpp>
#include <attensim/controller/loop_config.hpp>
#include <attensim/nodes/wiring.hpp>
#include <attensim/target/c_text.hpp>

namespace attensim {

/// The loop's sensor, controller node and actuator as C99, for a folder below the controller's. There are none where a
/// timer's job reads the plant itself. `bus` may be null.
SourceFiles export_nodes(const CText& text, const LoopConfig& loop, const Wiring& wiring);

}  // namespace attensim
