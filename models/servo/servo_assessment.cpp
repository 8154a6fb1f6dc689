#include <attensim/control/linear_algebra.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/servo/proving_ground.hpp>
#include <attensim/servo/servo_design.hpp>
#include <attensim/servo/stability_proof.hpp>
#include <attensim/servo/steady_state.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace attensim {
namespace {

std::string plants_tried(const Corners& corners, std::size_t count, std::size_t inside) {
  if (count == 0) return "the model";
  return fmt::format("the model, {}{}", inside > 0 ? "" : "and ", corners.described(count)) +
         (inside > 0 ? fmt::format(" and {} plants between", inside) : "");
}

void add_figures(Assessment& assessment, const LawConfig& law, const Showing& worst, std::size_t corners) {
  const auto nanoseconds = [](double seconds) {
    return std::isfinite(seconds) ? std::optional(std::round(1e9 * seconds)) : std::nullopt;
  };
  assessment.figures.push_back({"corners", static_cast<double>(corners)});
  if (law.tracking->referenced.empty()) return;
  assessment.figures.push_back({"overshoot", worst.overshoot});
  assessment.figures.push_back({"rise_ns", nanoseconds(worst.shortfall > 0 ? HUGE_VAL : worst.rise)});
  assessment.figures.push_back({"settling_ns", nanoseconds(worst.settling)});
  assessment.figures.push_back({"steady_error", worst.steady_error});
}

/// Says what was met or missed, for a loop that was stable wherever it was tried.
void state_outcome(Assessment& assessment, const Aims& aims, const Script& script, const Showing& worst,
                   const std::string& plants) {
  const std::vector<std::string> missed = aims.described(worst, false);
  const std::vector<std::string> met = aims.described(worst, true);
  const std::string events = script.is_whole ? "" : fmt::format(", over its first {} events", script.events.size());
  assessment.holds = missed.empty();
  if (!missed.empty()) {
    assessment.statement = fmt::format("misses its requirements, at worst with {}, in trials on {}{}",
                                       fmt::join(missed, "; "), plants, events);
    if (script.cut_after != never && std::isinf(worst.settling))
      assessment.remarks.push_back(fmt::format("The trials wait {} after each event, so it may settle later.",
                                               seconds_text(to_seconds(script.cut_after))));
  } else {
    assessment.statement =
        fmt::format("{} in trials on {}{}", met.empty() ? "settles" : "meets its requirements", plants, events);
  }
  if (!met.empty()) assessment.remarks.push_back(fmt::format("Tried, and met at worst with {}.", fmt::join(met, "; ")));
}

/// The largest of a few shares of the uncertainty that is proven.
double proven_part(const LawConfig& law, const DesignGoals& goals, double horizon) {
  const Uncertainty stated = law.uncertainty.value_or(Uncertainty{});
  for (const double part : {1.0, 0.5, 0.2}) {
    Uncertainty scaled = stated;
    for (Uncertainty::Bound* bound : {&scaled.A, &scaled.B}) *bound = {part * bound->share, part * bound->absolute};
    Effort effort((part == 1 ? 1.5 : 0.3) * effort_unit(law.model));
    if (prove_stability(law, scaled, goals.delay, horizon, effort)) return part;
  }
  return 0;
}

std::string proof_remark(const LawConfig& law, LawTraits::Pace pace, double part) {
  const Uncertainty stated = law.uncertainty.value_or(Uncertainty{});
  const std::optional<double> share = common_share(stated);
  const std::string plants = part == 0 || share == 0 ? "the model"
                             : share ? fmt::format("every plant within {} of the model", percent(part * *share))
                             : part == 1
                                 ? "every plant within the stated uncertainty"
                                 : fmt::format("every plant within {} of the stated uncertainty", percent(part));
  const bool has_offsets = law.tracking->offsets.cols() > 0;
  return fmt::format("Proven, for {}{}: {}it comes to rest{}.", plants,
                     law.saturation.size() > 0 ? " and while no input saturates" : "",
                     pace == LawTraits::Pace::granted ? "while it keeps to any one interval, " : "",
                     has_offsets ? ", with no steady error under a constant load" : "");
}

}  // namespace

Assessment assess_servo(const LawConfig& law, LawTraits::Pace pace, const DesignGoals& goals) {
  Assessment assessment;
  if (const auto obstacle = find_obstacle(law, goals.manoeuvre)) {
    return {.statement = "cannot do what is asked, under any controller", .remarks = {*obstacle}};
  }
  const Aims aims(law, goals);
  Effort effort(1);
  ProvingGround ground(law, goals, aims, pace == LawTraits::Pace::granted, 1);
  const auto contender = ground.enter(law, effort);
  const ProvingGround::Survey survey = ground.survey(*contender, final_corners(law), effort);
  const std::string plants = plants_tried(ground.corners(), survey.corners, survey.inside);

  double largest_pole = 0;
  Understudy model(law.model);
  for (std::size_t k = law.intervals.size(); k-- > 0;) {
    const Matrix step = contender->loops[k].step(over_interval(model, law.intervals[k], goals.delay, effort));
    assessment.poles = step.allFinite() ? largest_first(eigenvalues(step)) : Eigenvalues{HUGE_VAL};
    largest_pole = std::max(largest_pole, std::abs(assessment.poles.front()));
  }
  assessment.breaks_at = least_unstable_share(law, [&](const LinearSystem& tried) {
    Understudy plant(tried);
    for (std::size_t k = 0; k < law.intervals.size(); ++k) {
      const Matrix step = contender->loops[k].step(over_interval(plant, law.intervals[k], goals.delay, effort));
      if (!(decay_of(step, 0, effort) > 0)) return false;
    }
    return true;
  });
  if (!(survey.worst.rate > 0) || largest_pole >= 1) {
    assessment.statement = fmt::format("is not stable {}", largest_pole >= 1 ? "on the model" : "on all of " + plants);
  } else {
    state_outcome(assessment, aims, ground.script(), survey.worst.outcome, plants);
    add_figures(assessment, law, survey.worst.outcome, survey.corners);
    assessment.figures.push_back({"mean_interval_ns", std::round(1e9 * survey.nominal.outcome.mean_interval)});
    if (survey.worst.rate < law.alpha) {
      assessment.holds = false;
      assessment.statement = fmt::format("misses its rate of {:.6g} 1/s, at worst with {:.3g} 1/s, in trials on {}",
                                         law.alpha, survey.worst.rate, plants);
    } else if (law.alpha > 0) {
      assessment.remarks.push_back(fmt::format("Tried: every mode decays at {:.6g} 1/s or faster.", law.alpha));
    }
    assessment.proven_part = proven_part(law, goals, aims.horizon);
    assessment.remarks.push_back(proof_remark(law, pace, assessment.proven_part));
  }
  if (!assessment.holds) {
    assessment.remarks.push_back(fmt::format(
        "That is the nearest that the search came, which does not prove that nothing meets them. Loosen what is "
        "missed or the 'uncertainty'{}{}.",
        law.saturation.size() > 0 ? ", or raise the 'saturation'" : "",
        goals.delay > 0 ? ", or shorten the delay of " + format_time(goals.delay) : ""));
  }
  return assessment;
}

Assessment assess_observed(const LawConfig& law, bool anytime, const DesignGoals& goals,
                           const std::function<std::unique_ptr<Law>()>& make) {
  constexpr std::size_t most_corners = 16;
  constexpr double settled = 0.1;
  if (const auto obstacle = find_obstacle(law, goals.manoeuvre))
    return {.statement = "cannot do what is asked, under any controller", .remarks = {*obstacle}};
  const Aims aims(law, goals);
  Script script = aims.script(law, goals, 1);
  const Corners corners(law);
  std::vector<Vector> places = corners.corners(most_corners);
  const std::size_t count = places.size();
  places.emplace_back(Vector::Zero(corners.parameters()));

  Effort effort(1);
  Showing worst;
  const auto try_all = [&](Showing& found) {
    for (std::size_t k = 0; k < places.size(); ++k) {
      Understudy plant(corners.plant(places[k]));
      const GrantOrder grants = anytime ? -1 - static_cast<int>(k) : 0;
      found.widen(rehearse(script, plant, *make(), static_cast<int>(law.intervals.size()), grants, {}, effort));
    }
  };
  try_all(worst);
  // The run may be too short to show whether it settles.
  Showing later;
  script.manoeuvre.duration += std::llround(1e9 * std::min(4 * aims.horizon, 1e9));
  try_all(later);

  Assessment assessment;
  const std::string plants = plants_tried(corners, count, 0);
  if (later.leftover > settled) {
    assessment.statement = "does not settle with its observer, in trials on " + plants;
  } else {
    state_outcome(assessment, aims, script, worst, plants);
    add_figures(assessment, law, worst, count);
  }
  assessment.remarks.emplace_back(
      "Nothing is proven with this observer: the paper's certificate is for a law that knows the whole state. Without "
      "'K', "
      "'P' and 'method: paper', mac, aac and sampled are designed together with theirs.");
  return assessment;
}

}  // namespace attensim
