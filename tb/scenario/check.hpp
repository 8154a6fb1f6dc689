#pragma once

#include <attensim/scenario/scenario.hpp>

namespace attensim {

/// Checks what involves more than one entry, and settles the defaults that do.
void check_scenario(Scenario& scenario);

}  // namespace attensim
