#include <attensim/control/linear_algebra.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/scenario/default_step.hpp>

#include <algorithm>

namespace attensim {
namespace {

/// In 1/s: the fastest swing, or the slowest mode. A fast mode that only decays makes no peak of its own.
double pace_of(const Matrix& A) {
  double swing = 0;
  double slowest = 0;
  for (const std::complex<double> mode : largest_first(eigenvalues(A))) {
    swing = std::max(swing, mode.imag());
    if (std::abs(mode) > 0) slowest = std::abs(mode);
  }
  return std::max(swing, slowest);
}

}  // namespace

Nanoseconds step_for_judging(const LoopSpec& loop, Nanoseconds duration) {
  constexpr double least_steps = 500;
  constexpr double most_steps = 1e5;
  constexpr double steps_a_radian = 10;
  constexpr double steps_a_limit = 50;
  const PlantConfig& plant = loop.config.plant;
  const StepLimits& limits = loop.goals.manoeuvre.limits;
  const Nanoseconds limit = std::min(limits.rise_time.value_or(never), limits.settling_time.value_or(never));
  const double wanted = std::min({to_seconds(duration) / least_steps, to_seconds(limit) / steps_a_limit,
                                  1 / (steps_a_radian * pace_of(plant.system.A))});
  const double seconds = std::max(wanted, to_seconds(duration) / most_steps);
  return seconds < to_seconds(plant.step) ? round_interval(round_down(seconds, 1)) : plant.step;
}

}  // namespace attensim
