#include <attensim/control/linear_algebra.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/design/system_design.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

void check_against_intervals(const LoopSpec& loop, const Field& field) {
  const std::vector<Nanoseconds>& intervals = loop.config.law.intervals;
  const Placement& placement = loop.config.placement;
  if (placement.compensation == Compensation::predict && placement.delay_budget > intervals.front()) {
    field["platform"]["delay_budget"].fail(
        fmt::format("{} exceeds the shortest interval, {}{}; an input must be in force before the next sample is taken",
                    format_time(placement.delay_budget), format_time(intervals.front()),
                    field["controller"]["intervals"] ? "" : ", which is the longest that the design can certify"));
  }
  const std::vector<Nanoseconds>& grants = loop.config.grants.list;
  for (std::size_t i = 0; i < grants.size() && is_anytime(loop.config.law); ++i) {
    if (std::ranges::count(intervals, grants[i]) > 0) continue;
    std::vector<std::string> listed;
    std::ranges::transform(intervals, std::back_inserter(listed), format_time);
    field["controller"]["grants"].items()[i].fail(
        fmt::format("{} is not one of the intervals: {}", format_time(grants[i]), fmt::join(listed, ", ")));
  }
}

/// Holding an input so long that the plant overflows leaves nothing to compute with.
void check_range(const LawConfig& law, const Field& controller) {
  constexpr double largest_exponent = 200;
  const double longest = to_seconds(law.intervals.back());
  const double fastest = is_anytime(law) ? law.rates.back() : law.alpha;
  const double growth = spectral_abscissa(law.model.A);
  if (std::max(fastest, growth) * longest <= largest_exponent) return;
  controller["intervals"].fail(fmt::format(
      "in {} the state would {} by a factor of exp({:.4g}), which is out of numerical range; check the units",
      format_time(law.intervals.back()), growth > fastest ? "grow" : "have to decay",
      std::max(fastest, growth) * longest));
}

Certificate design_loop(LoopSpec& loop, const Field& field) {
  LawConfig& law = loop.config.law;
  const Field controller = field["controller"];
  loop.goals.shortest_interval = law_context(loop.config, nullptr).delay;
  try {
    law = design_controller(law, loop.goals);
    check_against_intervals(loop, field);
    check_range(law, controller);
    Certificate certificate = certify(law, loop.goals.gain);
    law.safe_gain = certificate.witness;
    return certificate;
  } catch (const NumericalError& error) {
    (controller["poles"] ? controller["poles"] : controller).fail(error.what());
  }
}

void give_verdict(const LoopSpec& loop, LoopDesign& design) {
  const Certificate& certificate = design.certificate;
  const std::string name = "Loop " + loop.config.name;
  if (certificate.answer == Certificate::Answer::refuted) {
    design.verdict = name + " is not certified, and is refuted: there is a state for which the law has no input.";
  } else if (!certificate.certified()) {
    design.verdict = name + " is not certified: whether the law has an input for every state is unknown.";
  } else if (loop.goals.gain > 0 && !(certificate.gain && *certificate.gain <= loop.goals.gain)) {
    design.verdict = fmt::format("{} cannot be shown to meet the required gain of {:.4g}.", name, loop.goals.gain);
  } else {
    design.holds = true;
    design.verdict = fmt::format("{} keeps rate {:.6g} 1/s{}.", name, guaranteed_rate(loop.config.law),
                                 certificate.gain ? fmt::format(" and gain {:.4g}", *certificate.gain) : "");
  }
}

}  // namespace

bool SystemDesign::holds() const { return std::ranges::all_of(loops, &LoopDesign::holds); }

SystemDesign design_system(Scenario scenario) {
  std::vector<LoopDesign> loops;
  for (LoopSpec& loop : scenario.loops) {
    LoopConfig& config = loop.config;
    loops.push_back({design_loop(loop, scenario.field()["loops"][config.name])});
    give_verdict(loop, loops.back());
    if (loop.automatic_budget) config.placement.delay_budget = config.law.intervals.front();
    config.placement.deadline = control_task(config).timing.relative_deadline();
    config.placement.watchdog = watchdog_time(config);
  }
  return {std::move(scenario), std::move(loops)};
}

}  // namespace attensim
