#pragma once

#include <attensim/core/time.hpp>

#include <algorithm>

namespace attensim {

/// How often something went wrong, and when it first did.
struct Tally {
  std::int64_t count = 0;
  Nanoseconds first = never;
  double first_size = 0;  ///< by how much, that first time

  void add(Nanoseconds time, double size = 0) {
    ++count;
    if (time >= first) return;
    first = time;
    first_size = size;
  }
};

/// The jobs of one task, or the frames of one message.
struct ResponseTotals {
  std::int64_t count = 0;
  Nanoseconds worst = 0;
  Tally misses;
  std::int64_t lost = 0;
  std::int64_t errors = 0;
};

}  // namespace attensim
