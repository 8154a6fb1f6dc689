#include <attensim/control/law.hpp>
#include <attensim/robust/envelope_plan.hpp>
#include <attensim/system/envelope_judge.hpp>

#include <fmt/format.h>

namespace attensim {

EnvelopeJudge::EnvelopeJudge(const LoopSpec& loop) : is_covered_(loop.is_in_proven_set()) {
  const EnvelopePlan& plan = *loop.config.law.plan;
  const PlantConfig& plant = loop.config.plant;
  start_ = plan.gain * norm_inf(plant.start_offset());
  rate_ = plan.specification.rate;
  if (!plant.kicks.empty()) until_ = plant.kicks.front().at;
  // A gain that is neither stated nor proven is no promise.
  if (loop.has_noise() || loop.goals.gain == 0 || (plan.is_proven && norm_inf(plant.start_offset()) > plan.radius))
    until_ = 0;

  const double rest =
      std::max(LawContext{.single_precision = true}.rest_level(plan.specification.beta), plant.rest_resolution());
  const double seconds_to_rest = std::log(std::max(norm_inf(plant.start_offset()) / rest, 1.0)) / rate_;
  if (seconds_to_rest < to_seconds(until_)) until_ = std::llround(1e9 * seconds_to_rest);
}

void EnvelopeJudge::add(const PlantPoint& point, std::int64_t executions) {
  constexpr double tolerance = 1e-6;
  if (point.time >= until_ || executions == last_noted_) return;
  const double share = norm_inf(point.x) / (start_ * std::exp(-rate_ * to_seconds(point.time)));
  if (!(share > 1 + tolerance)) return;
  (is_covered_ ? violations_ : excused_).add(point.time, share);
  last_noted_ = executions;
}

void EnvelopeJudge::report(Findings& findings) const {
  findings.count("decay_violations", violations_,
                 fmt::format("decay violation, |x| is {:.7g} times its envelope", violations_.first_size));
  findings.report(false, excused_, "the state leaves its envelope, on a plant that is outside the set that is proven");
}

}  // namespace attensim
