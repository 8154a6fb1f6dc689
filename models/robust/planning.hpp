#pragma once

#include <attensim/control/law_traits.hpp>
#include <attensim/robust/envelope_plan.hpp>
#include <attensim/robust/period_search.hpp>

namespace attensim {

/// The most intervals that are designed for MAC.
inline constexpr int most_designed_intervals = 8;

/// What a law adds to its linear loop.
struct Ladder {
  LawTraits::Pace pace;
  std::vector<Nanoseconds> intervals{};  ///< MAC's; if there are none, those that have rows are taken
  std::vector<double> rates{};
};

/// Makes a law of a linear loop. The specification's gain and beta must not be open.
EnvelopePlan make_plan(const Specification& specification, LinearLoop loop, const Ladder& ladder, Effort& whole);

}  // namespace attensim
