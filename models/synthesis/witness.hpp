#pragma once

#include <attensim/control/discretise.hpp>
#include <attensim/control/law_traits.hpp>
#include <attensim/synthesis/v_ball.hpp>

#include <span>

namespace attensim {

/// A gain W with |W|inf <= beta, and how well u = W x meets the decay condition for every x at once.
struct Witness {
  Matrix W;
  /// The least, over the intervals h, of (1 - exp(rate h) |F + G W|_V) / (rate h): the share of the rate to spare,
  /// after allowing for rounding. The law is proven well defined if it is not negative.
  double surplus = -std::numeric_limits<double>::infinity();
};

enum class WitnessEffort {
  given_gain,   ///< K, whatever its norm
  closed_form,  ///< K and its digital redesign
  search        ///< then cutting planes, which converge to the best W
};

/// Reads the model, K and beta from `law`.
Witness find_witness(const DecayLaw& law, const VBall& ball, double rate, std::span<const Nanoseconds> intervals,
                     WitnessEffort effort);

/// The most that a law may use: one that does not solve programs has only K.
WitnessEffort full_effort(const DecayLaw& law);

/// The intervals that must always have an input: AAC's all, and the others' first.
std::span<const Nanoseconds> mandatory_intervals(const DecayLaw& law);

}  // namespace attensim
