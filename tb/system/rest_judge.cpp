#include <attensim/laws/law_kind.hpp>
#include <attensim/system/rest_judge.hpp>

#include <fmt/format.h>

namespace attensim {

bool RestJudge::applies_to(const LoopSpec& loop) {
  const LoopConfig& config = loop.config;
  return config.plant.physics && traits_of(config.law).promise != LawTraits::Promise::nothing && !loop.has_noise() &&
         config.reference.outputs.empty() && config.plant.loads.empty() && !loop.physics.model_states.empty();
}

void RestJudge::add(Nanoseconds time, const Vector& offset) {
  if (time >= from_) furthest_ = std::max(furthest_, offset(loop_.physics.model_states).lpNorm<Eigen::Infinity>());
}

void RestJudge::report(Findings& findings, std::optional<double> gain) const {
  constexpr double usual_gain = 30;
  constexpr double noticeable = 0.05;
  const PlantConfig& plant = loop_.config.plant;
  const double rate = guaranteed_rate(loop_.config.law);
  double pushed = norm_inf(plant.start_offset());
  double left = pushed * std::exp(-rate * to_seconds(from_));
  for (const Kick& kick : plant.kicks) {
    pushed += norm_inf(kick.dx);
    left += norm_inf(kick.dx) * std::exp(-rate * to_seconds(std::max<Nanoseconds>(from_ - kick.at, 0)));
  }
  left *= gain.value_or(usual_gain);
  if (furthest_ <= std::max({2 * left, noticeable * pushed, plant.rest_resolution()})) return;
  findings.fail(
      from_, fmt::format("the plant does not come to rest: from here on it is up to {:.3g} from its operating point, "
                         "where its linearisation would be within {:.3g}",
                         furthest_, left));
}

}  // namespace attensim
