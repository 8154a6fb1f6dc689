#pragma once

#include <attensim/scenario/scenario.hpp>

namespace attensim {

/// Steps and bounds are judged at the plant's steps. This is one that resolves them, and at most the loop's own.
Nanoseconds step_for_judging(const LoopSpec& loop, Nanoseconds duration);

}  // namespace attensim
