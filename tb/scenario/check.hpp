#pragma once

#include <attensim/scenario/scenario.hpp>

namespace attensim {

/// Checks what involves more than one entry, and settles the defaults that do.
void check_scenario(Scenario& scenario);

/// Fails on a step requirement or a bound that applies to no loop.
void check_loop_requirements(const Scenario& scenario);

}  // namespace attensim
