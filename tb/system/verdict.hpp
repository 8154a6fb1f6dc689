#pragma once

#include <attensim/system/bench.hpp>

namespace attensim {

struct Failure {
  Nanoseconds time;
  std::string text;  ///< says when and why
};

/// Each kind of fault of each part, once, in order of time. Empty if the run passed.
std::vector<Failure> find_failures(Bench& bench);

/// What deserves a look, but does not fail the run.
std::vector<Failure> find_warnings(Bench& bench);

/// The share of the time simulated.
double share_of_run(Nanoseconds busy_time);

}  // namespace attensim
