#pragma once

#include <attensim/robust/envelope_plan.hpp>
#include <attensim/synthesis/design.hpp>

namespace attensim {

struct PlannedLoop {
  EnvelopePlan plan;
  Matrix first_gain;
};

/// A plan whose first interval, or for AAC its last, is at most that long. Empty if none is proven.
using ShorterPlan = std::function<std::optional<PlannedLoop>(Nanoseconds most)>;

/// Shortens the intervals, if they are open, until trials on the model meet the goal, or as near as that gets. Returns
/// what the user should know of it.
std::string meet_noise_goal(PlannedLoop& loop, const DesignGoals& goals, bool may_shorten, const ShorterPlan& shorter);

}  // namespace attensim
