#pragma once

#include <attensim/bus/ethernet/topology.hpp>
#include <attensim/bus/traffic.hpp>

namespace attensim::ethernet {

/// From the sender's queue to the last bit at the receiver. docs/analysis.md has the method.
TrafficBounds network_bounds(const Topology& topology, std::span<const Sender> senders);

}  // namespace attensim::ethernet
