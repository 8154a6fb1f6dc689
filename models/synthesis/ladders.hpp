#pragma once

#include <attensim/synthesis/design.hpp>
#include <attensim/synthesis/witness.hpp>

// Choosing the intervals and the rates.
namespace attensim {

/// 1, 1.5, 2, 3, 5 and 7.5 times the powers of ten, from `longest` down to 1 us.
std::vector<Nanoseconds> round_intervals(Nanoseconds longest);

/// A first interval beyond this is no longer sensible: the state would go unchecked for too much of its decay.
Nanoseconds longest_sensible_interval(const DecayLaw& law, const DesignGoals& goals);

/// Whether a witness leaves enough of the rate to spare for a design to rest on it.
bool is_comfortable(const Witness& witness);

/// For a law that has K, P and beta.
std::vector<Nanoseconds> choose_intervals(const DecayLaw& law, const VBall& ball, const DesignGoals& goals);
std::vector<double> choose_rates(const DecayLaw& law, const VBall& ball);

}  // namespace attensim
