#pragma once

#include <attensim/scenario/scenario.hpp>

// A linear model for a loop whose plant has equations or an FMU. `plant` is that key of the scenario.
namespace attensim {

/// Gives the model its size. It leaves out the states that no output depends on, such as the angle of a shaft whose
/// speed is controlled: they need not come to rest.
void choose_model_states(LoopSpec& loop);

/// Finds or checks the operating point, and linearises there. The reference's outputs that have no value yet are NaN.
/// With `is_needed` false, a plant that has no such point is left without a model.
void settle_operating_point(LoopSpec& loop, const Field& plant, bool is_needed);

/// "angle = 3.14159, torque = 0", or "the origin".
std::string operating_point_text(const LoopSpec& loop);

/// For Tracking::origin. The states of a model that has its own count from zero.
Vector origin_of_model(const LoopSpec& loop);

}  // namespace attensim
