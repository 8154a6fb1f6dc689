#pragma once

#include <attensim/control/law_config.hpp>
#include <attensim/robust/effort.hpp>

namespace attensim {

/// Whether a law from design_servo() is proven to come to rest on every plant within the uncertainty, while it keeps to
/// any one of its intervals and no input saturates.
bool prove_stability(const LawConfig& law, const Uncertainty& uncertainty, Nanoseconds delay, double horizon,
                     Effort& effort);

}  // namespace attensim
