#pragma once

#include <attensim/control/law_traits.hpp>

namespace attensim {

/// For a certified law of the paper's method: a share by which each entry of A and B may be off, with V still falling
/// in every execution. docs/robustness.md has the argument.
double decay_margin(const DecayLaw& law, Nanoseconds delay);

}  // namespace attensim
