#pragma once

#include <attensim/scenario/scenario.hpp>

namespace attensim {

/// Checks that every frame has its own identifier, a slot where it needs one, and a way to its receiver. Settles the
/// identifiers and slots that were left open.
void check_buses(Scenario& scenario);

}  // namespace attensim
