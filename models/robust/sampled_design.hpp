#pragma once

#include <attensim/control/law_traits.hpp>
#include <attensim/synthesis/design.hpp>

namespace attensim {

/// design_controller() under Method::sampled. docs/robustness.md has the method and the proof.
LawConfig design_sampled(LawConfig law, const LawTraits& traits, const DesignGoals& goals);

/// Simplex iterations in one decision.
int envelope_iteration_limit(const LawConfig& law);
/// The programs that one decision solves at most.
int envelope_solves(std::size_t rungs);

}  // namespace attensim
