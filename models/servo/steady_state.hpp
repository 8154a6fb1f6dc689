#pragma once

#include <attensim/control/core_law.hpp>
#include <attensim/control/law_config.hpp>
#include <attensim/synthesis/design.hpp>

// Where a model can rest, and what keeps it from resting where it is asked to. Each takes a law with `tracking`.
namespace attensim {

/// The fewest offsets with which the model explains every load, and every resting point of every plant near it. At rest
/// the observer then expects just what it measures, so the loop has no steady error. There are none for a loop that has
/// neither a reference nor loads.
Matrix choose_offsets(const LawConfig& law);

/// The model with its offsets as further states.
LinearSystem with_offsets(const LawConfig& law);

/// Tracking::origin, with zeros if there is none.
Vector origin_of(const LawConfig& law);

/// What the saturation leaves of each input, from the operating point.
struct InputRange {
  Vector least;
  Vector most;
};
InputRange input_range(const LawConfig& law, Precision arithmetic = Precision::float64);

/// The map from (offsets, reference) to the state and the input at rest. Where there is a choice, it takes the least.
Matrix resting_point(const LawConfig& law);

/// The least state that has these outputs, as a map of them.
Matrix first_look(const Matrix& C);

/// 1 for each output whose error counts: those of the reference or, if there is none, all.
Vector watched_outputs(const Tracking& tracking);

/// No controller makes a loop decay faster than this, as it can neither move nor see some mode. It may be infinite.
double fixed_mode_rate(const LawConfig& law);

/// Why no controller can keep the rate or hold the reference, with what would help. Empty if nothing is known against
/// it.
std::optional<std::string> find_obstacle(const LawConfig& law, const Manoeuvre& manoeuvre);

}  // namespace attensim
