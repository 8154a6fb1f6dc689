#pragma once

#include <attensim/bus/bus_config.hpp>
#include <attensim/controller/loop_config.hpp>

namespace attensim {

/// A sentence for each thing that a run of the loop relies on and its export does not have, with what to do about it.
/// `bus` is null for a loop without one.
std::vector<std::string> export_omissions(const LoopConfig& loop);

}  // namespace attensim
