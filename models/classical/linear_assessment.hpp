#pragma once

#include <attensim/classical/delayed_loop.hpp>
#include <attensim/control/assessment.hpp>

namespace attensim {

/// The poles and margins of the model under this controller at the longest delay, and whether the loop stays stable
/// under the jitter and at the corners of the uncertainty. The law has `tracking` and one interval.
Assessment assess_linear(const LawConfig& law, const LinearController& controller, const LoopTiming& timing);

}  // namespace attensim
