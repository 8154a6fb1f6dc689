#include <attensim/system/rate_judge.hpp>

#include <fmt/format.h>

namespace attensim {

void RateJudge::add(const Passage& passage) {
  constexpr double clearance = 4 * noise_deviations;
  const double least = std::min(passage.before[0], passage.after[0]);
  if (passage.kicks[0] > 0 || !(least > clearance * passage.noise_floor[0])) return;
  noise_variance_ += std::pow(passage.noise[0] / least, 2);
  if (!latest_ || latest_->to != passage.from) {
    earlier_ = latest_ ? total() : Fall{};
    ++stretches_;
    latest_ = {passage.from, 0, passage.before[0], 0};
  }
  latest_->to = passage.to;
  latest_->after = passage.after[0];
}

void RateJudge::add_fallback(Nanoseconds span, double before, double after) {
  if (!fallback_ && before > 0 && after > 0) fallback_ = {0, span, before, after};
}

RateJudge::Fall RateJudge::total() const {
  const std::optional<Stretch>& last = latest_ ? latest_ : fallback_;
  if (!last) return {};
  return {earlier_.nepers + (std::log(last->before) - std::log(last->after)), earlier_.span + last->to - last->from};
}

std::optional<double> RateJudge::rate() const {
  const Fall fall = total();
  return fall.span > 0 ? std::optional(fall.nepers / to_seconds(fall.span)) : std::nullopt;
}

bool RateJudge::is_surely_below(double wanted) const {
  constexpr double rounding = 1e-6;
  const Fall fall = total();
  const double doubt = noise_deviations * std::sqrt(noise_variance_) + stretches_ * std::log(swing_);
  return fall.nepers + doubt < (1 - rounding) * wanted * to_seconds(fall.span);
}

void RateJudge::report(Findings& findings, const std::string& hindrances) const {
  const std::optional<double> required = findings.limit("decay_rate");
  if (required && !rate()) {
    findings.warn(now(), "decay_rate was not judged, as no whole hold was undisturbed, or clear of the noise");
  } else if (required && is_surely_below(*required)) {
    findings.fail(now(), fmt::format("decay_rate is {:.6g}, and the requirement is at least {}", *rate(), *required));
  } else if (!required && !hindrances.empty() && rate() && is_surely_below(guaranteed_rate_)) {
    findings.warn(now(), fmt::format("{} held the decay rate to {:.3g} 1/s, against {:.6g}; 'requirements: "
                                     "{{decay_rate: {:.6g}}}' makes that a failure",
                                     hindrances, *rate(), guaranteed_rate_, guaranteed_rate_));
  }
}

}  // namespace attensim
