#pragma once

#include <attensim/design/system_design.hpp>

namespace attensim {

/// Fills in the loop's law, for the delay budget that it has now. Throws InputError where a designed value contradicts
/// a given one.
Certificate design_loop(LoopSpec& loop, const Scenario& scenario, DesignStore& store,
                        const DesignProgress& on_progress);

/// Only what bears on the design, so that loops which differ in nothing else share it.
DesignGoals goals_of(const LoopSpec& loop, const Scenario& scenario);

}  // namespace attensim
