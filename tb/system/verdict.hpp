#pragma once

#include <attensim/design/system_design.hpp>
#include <attensim/system/bench.hpp>

namespace attensim {

/// For a bench that has concluded.
Verdict judge(Bench& bench, const SystemDesign& design);

/// The share of the time simulated.
double share_of_run(Nanoseconds busy_time);
/// Of all its cores.
double utilization_of(const Cpu& cpu);

}  // namespace attensim
