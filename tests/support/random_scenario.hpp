#pragma once

#include <attensim/core/random.hpp>
#include <attensim/io/json.hpp>

namespace attensim::test {

/// One to three undisturbed loops under any law, beside tasks and messages under any policy and protocol.
Json random_scenario(RandomStream& random);

/// The same with cores, locks, CAN nodes, a log, Ethernet, gateways, clocks that drift, and frames that reach only some
/// nodes.
Json random_hardware_scenario(RandomStream& random);

/// How many cases a property test draws: `usual`, unless ATTENSIM_TRIALS asks for another number.
int trials(int usual);

}  // namespace attensim::test
