#pragma once

#include <attensim/system/bench.hpp>

#include <functional>

namespace attensim {

/// Sets the time resolution, and makes SystemC silent but for faults. Call it before building any module.
void configure_kernel();

/// Runs for the scenario's duration, or until a plant diverges, a backlog is hopeless or a module calls sc_stop(), and
/// concludes the bench. `keep_going` is asked many times a second, with the time reached. Returns false if it said no.
bool simulate(Bench& bench, const std::function<bool(Nanoseconds)>& keep_going = {});

}  // namespace attensim
