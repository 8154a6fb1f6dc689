#pragma once

#include <attensim/system/bench.hpp>

namespace attensim {

struct Finding {
  Nanoseconds time;
  std::string text;  ///< says when and why
};

/// Each kind of fault of each part, once, in order of time. The run passed if there are no failures.
struct Verdict {
  std::vector<Finding> failures;
  std::vector<Finding> warnings;  ///< faults that the scenario allows
};

/// For a bench that has concluded.
Verdict judge(Bench& bench);

/// The share of the time simulated.
double share_of_run(Nanoseconds busy_time);

}  // namespace attensim
