#include <attensim/robust/alternatives.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/robust/noise_goal.hpp>
#include <attensim/robust/planning.hpp>
#include <attensim/robust/sampled_design.hpp>
#include <attensim/synthesis/proofs.hpp>

#include <fmt/format.h>

#include <bit>

namespace attensim {
namespace {

// Shares of the effort, in units.
constexpr double anchor_units = 3;
constexpr double scan_units = 3;
constexpr double all_units = 11;

std::vector<double> rates_of(const LawConfig& law, const LawTraits& traits) {
  if (!traits.is_anytime()) return {law.alpha};
  if (!law.rates.empty()) return law.rates;
  std::vector<double> rates{law.alpha};
  for (const double multiple : {1.25, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0})
    rates.push_back(round_down(multiple * law.alpha, 3));
  return rates;
}

class SampledDesign {
 public:
  SampledDesign(LawConfig law, const LawTraits& traits, const DesignGoals& goals)
      : law_(std::move(law)),
        goals_(goals),
        shape_{traits.is_anytime(), law_.K, law_.intervals},
        ladder_{traits.pace, law_.intervals, rates_of(law_, traits)},
        effort_(all_units * effort_unit(law_.model), goals.on_progress),
        obstacle_(advise_on_plant(law_.model, ladder_.rates.front())) {}

  LawConfig run() {
    Anchored found = anchor();
    const LinearLoop anchored = found.loop;
    if (!obstacle_) found.loop = longest(found.specification, anchored, never);
    const auto plan_for = [&](LinearLoop loop) { return planned(found.specification, std::move(loop)); };
    PlannedLoop result = plan_for(found.loop);

    if (found.holds() && goals_.noise.rms_state > 0) {
      const auto shorter = [&](Nanoseconds most) -> std::optional<PlannedLoop> {
        if (effort_.is_spent()) return std::nullopt;
        LinearLoop loop = longest(found.specification, anchored.longest() <= most ? anchored : LinearLoop{}, most);
        return loop.meets(found.specification) && loop.longest() <= most ? std::optional(plan_for(std::move(loop)))
                                                                         : std::nullopt;
      };
      choices_.push_back(meet_noise_goal(result, goals_, law_.intervals.empty(), shorter));
    }
    if (!found.holds() && goals_.gives_advice) result.plan.advice = advice(found.specification);
    return finished(std::move(result));
  }

 private:
  [[nodiscard]] Specification specification(const Uncertainty& uncertainty) const {
    return {.model = law_.model,
            .error = error_bounds(law_.model, uncertainty),
            .rate = ladder_.rates.front(),
            .gain = goals_.gain > 0 ? goals_.gain : Specification::open,
            .beta = law_.beta > 0 ? law_.beta : Specification::open,
            .delay = goals_.delay,
            .rounding = rounding_of(law_.model, goals_.precision),
            .saturation = law_.saturation,
            .start_size = law_.saturation.size() > 0 && goals_.x0.size() > 0 ? norm_inf(goals_.x0) : 0,
            .clocks = goals_.clocks};
  }

  /// Settles the gain and the uncertainty. Where x0 cannot be kept from saturating, a smaller region is proven.
  Anchored anchor() {
    Anchored found = law_.uncertainty ? anchor_at(*law_.uncertainty, obstacle_ ? 0.1 : anchor_units) : widest_anchor();
    if (found.holds() || found.specification.start_size == 0 || obstacle_) return found;
    Specification from_nearer = specification(law_.uncertainty.value());
    from_nearer.start_size = 0;
    Anchored nearer = find_anchor(from_nearer, shape_, anchor_units, effort_);
    return nearer.holds() ? nearer : found;
  }

  Anchored anchor_at(const Uncertainty& uncertainty, double units) {
    return find_anchor(specification(uncertainty), shape_, units, effort_);
  }

  Anchored widest_anchor() {
    constexpr std::array shares{0.0, 0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.04, 0.05};
    constexpr double bisecting_units = 0.5;
    std::size_t proven = obstacle_ ? 0 : shares.size() - 1;
    Anchored found = anchor_at(each_entry_within(shares[proven]), obstacle_ ? 0.1 : anchor_units);
    if (!found.holds() && proven > 0) {
      std::size_t failed = std::exchange(proven, 0);
      found = anchor_at(each_entry_within(0), anchor_units);
      while (found.holds() && failed - proven > 1 && effort_.share_spent() < 0.7) {
        const std::size_t middle = (proven + failed) / 2;
        Anchored tried = anchor_at(each_entry_within(shares[middle]), bisecting_units);
        (tried.holds() ? proven : failed) = middle;
        if (tried.holds()) found = std::move(tried);
      }
    }
    law_.uncertainty = each_entry_within(shares[proven]);
    if (found.holds()) {
      choices_.push_back(fmt::format("'uncertainty' is left open, so it is {}{}", percent(shares[proven]),
                                     proven + 1 < shares.size() ? ", the most that was proven of the usual 5%" : ""));
    }
    return found;
  }

  LinearLoop longest(const Specification& wanted, LinearLoop known, Nanoseconds most) {
    const double unit = effort_unit(law_.model);
    const double units = most == never && known.meets(wanted) ? scan_units : 1;
    Effort effort(std::clamp(effort_.left() - 2 * unit, 0.5 * unit, units * unit), effort_);
    return PeriodSearch(wanted, shape_).longest(std::move(known), most, effort);
  }

  PlannedLoop planned(Specification wanted, LinearLoop loop) {
    // Half as much again as the loop needs leaves the law room to choose.
    if (std::isinf(wanted.beta)) wanted.beta = loop.input_size() > 0 ? round_up(1.5 * loop.input_size(), 3) : 1;
    if (shape_.is_switching && shape_.intervals.empty()) {
      // No scenario holds the gains of all intervals, so they are those that a design for these intervals finds.
      loop = find_anchor(wanted, {true, shape_.gain, loop.intervals}, anchor_units, effort_).loop;
    }
    return {make_plan(wanted, loop, ladder_, effort_), loop.gains.front()};
  }

  std::vector<std::string> advice(Specification wanted) {
    if (obstacle_) return {*obstacle_};
    if (goals_.gain == 0) wanted.gain = Specification::open;
    wanted.start_size = 0;
    std::vector<std::string> advice = alternatives(wanted, shape_, law_.uncertainty.value(), effort_);
    if (const auto fault = law_.K.size() > 0 ? advise_on_gain(law_, wanted.rate) : std::nullopt)
      advice.push_back(*fault);
    if (law_.K.size() > 0 || !law_.intervals.empty())
      advice.emplace_back("'K' and 'intervals' are designed with the rest if they are left out.");
    if (wanted.delay > 0)
      advice.push_back(fmt::format("The delay of {} is part of what was to be proven.", format_time(wanted.delay)));
    if (effort_.is_spent()) {
      advice.push_back(
          fmt::format("The search stopped at its limit of work. It goes further on a model of fewer than "
                      "{} states, or with fewer uncertain entries.",
                      law_.model.states()));
    }
    if (advice.empty())
      advice.emplace_back("No change of one value made it provable; try a lower 'alpha' with less 'uncertainty'.");
    return advice;
  }

  LawConfig finished(PlannedLoop result) {
    EnvelopePlan& plan = result.plan;
    if (goals_.gain == 0 && plan.is_proven)
      choices_.push_back(fmt::format("'gain' is left open, so it is {}", plan.specification.gain));
    plan.choices = std::move(choices_);
    law_.method = Method::sampled;
    law_.beta = plan.specification.beta;
    if (!plan.anytime) law_.K = result.first_gain;
    if (plan.anytime) law_.rates = plan.rates;
    law_.P = Matrix::Identity(law_.model.states(), law_.model.states());  // so the traces show |x|inf as V
    law_.intervals.clear();
    for (const Rung& rung : plan.rungs) law_.intervals.push_back(rung.interval);
    law_.plan = std::make_shared<const EnvelopePlan>(std::move(plan));
    return std::move(law_);
  }

  LawConfig law_;
  const DesignGoals& goals_;
  LoopShape shape_;
  Ladder ladder_;
  Effort effort_;
  std::optional<std::string> obstacle_;  ///< why no controller can reach the rate
  std::vector<std::string> choices_;
};

}  // namespace

LawConfig design_sampled(LawConfig law, const LawTraits& traits, const DesignGoals& goals) {
  if (!law.intervals.empty() && goals.delay > law.intervals.front())
    throw std::invalid_argument("the delay exceeds the shortest interval");
  if (traits.has_one_interval() && law.intervals.size() > 1) throw std::invalid_argument("this law has one interval");
  return SampledDesign(std::move(law), traits, goals).run();
}

int envelope_solves(std::size_t rungs) { return static_cast<int>(std::bit_width(std::max<std::size_t>(rungs, 1) - 1)); }

int envelope_iteration_limit(const LawConfig& law) {
  if (law.iteration_limit > 0) return law.iteration_limit;
  return 10 * envelope_solves(most_designed_intervals) * static_cast<int>(law.model.inputs() + 1);
}

}  // namespace attensim
