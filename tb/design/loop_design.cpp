#include <attensim/control/linear_algebra.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/design/loop_design.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/robust/envelope_plan.hpp>
#include <attensim/servo/steady_state.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace attensim {
namespace {

void check_against_intervals(const LoopConfig& loop, const LawConfig& law, const Field& field) {
  const std::vector<Nanoseconds>& intervals = law.intervals;
  const Placement& placement = loop.placement;
  if (placement.compensation == Compensation::predict && placement.delay_budget > intervals.front()) {
    field["platform"]["delay_budget"].fail(
        fmt::format("{} exceeds the shortest interval, {}{}; an input must be in force before the next sample is taken",
                    format_time(placement.delay_budget), format_time(intervals.front()),
                    field["controller"]["intervals"] ? "" : ", which is the longest that the design can certify"));
  }
  constexpr int most_periods = 200;  // the tags of samples repeat after 256
  if (runs_free(loop) && placement.sensor_time + placement.actuator_time > most_periods * intervals.front()) {
    field["platform"][placement.sensor_time > placement.actuator_time ? "sensor_time" : "actuator_time"].fail(
        fmt::format("the sensor and the actuator together take more than the limit of {} periods", most_periods));
  }
  const std::vector<Nanoseconds>& grants = loop.grants.list;
  for (std::size_t i = 0; i < grants.size() && traits_of(law).is_anytime(); ++i) {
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
  const double fastest = traits_of(law).is_anytime() && !law.rates.empty() ? law.rates.back() : law.alpha;
  const double growth = spectral_abscissa(law.model.A);
  if (std::max(fastest, growth) * longest <= largest_exponent) return;
  controller["intervals"].fail(fmt::format(
      "in {} the state would {} by a factor of exp({:.4g}), which is out of numerical range; check the units",
      format_time(law.intervals.back()), growth > fastest ? "grow" : "have to decay",
      std::max(fastest, growth) * longest));
}

/// Puts the goals in the model's terms: for the states that it has and, but for bounds, as deviations from the
/// operating point.
void fit_to_model(const LoopSpec& loop, DesignGoals& goals) {
  const PlantConfig& plant = loop.config.plant;
  const std::vector<Index>& kept = loop.physics.model_states;
  const Index size = loop.config.law.model.states();
  const Index others = plant.system.inputs() + plant.outputs();
  const Matrix to_model = kept.empty() ? Matrix(first_look(loop.physics.model_C) * plant.C)
                                       : Matrix(Matrix::Identity(plant.x0.size(), plant.x0.size())(kept, Eigen::all));
  Manoeuvre& manoeuvre = goals.manoeuvre;
  goals.x0 = to_model * goals.x0;
  for (Kick& kick : manoeuvre.kicks) kick.dx = to_model * kick.dx;
  if (Vector& levels = goals.noise.process_noise; levels.size() > 0) levels = to_model.cwiseAbs() * levels;
  manoeuvre.names.states.clear();
  for (const Index state : kept) manoeuvre.names.states.push_back(plant.names.state(state));
  if (manoeuvre.reference.rest.size() > 0) {
    for (SetPoint& point : manoeuvre.reference.set_points) point.value -= plant.rest.y;
    manoeuvre.reference.rest = Vector();
  }
  if (manoeuvre.bounds.size() == 0) return;
  const Vector stated = manoeuvre.bounds;
  manoeuvre.bounds.setConstant(size + others, HUGE_VAL);
  manoeuvre.bounds.head(std::ssize(kept)) = stated(kept);
  manoeuvre.bounds.tail(others) = stated.tail(others);
}

}  // namespace

DesignGoals goals_of(const LoopSpec& loop, const Scenario& scenario) {
  const LoopConfig& config = loop.config;
  const LawContext context = law_context(config, scenario.bus_of(loop));
  DesignGoals goals = loop.goals;
  // An input must be in force before the next sample, whatever the clocks.
  if (const ClockError& clocks = context.clocks; clocks.any() && context.delay > 0)
    goals.shortest_interval =
        std::max(goals.shortest_interval, context.delay + 2 * (clocks.skew + clocks.in_hold(context.delay)));
  if (config.law.tracking) {
    const PlantConfig& plant = config.plant;
    Manoeuvre& manoeuvre = goals.manoeuvre;
    manoeuvre = {scenario.duration, config.reference, plant.loads, plant.kicks,
                 manoeuvre.limits,  manoeuvre.bounds, plant.names};
    if (plant.C.size() == 0 && plant.names.outputs.empty()) manoeuvre.names.outputs = plant.names.states;
    goals.delay = context.delay;
    goals.x0 = plant.start_offset();
    goals.noise = {.measurement_noise = plant.measurement_noise, .process_noise = plant.process_noise};
    if (plant.physics) fit_to_model(loop, goals);
  } else {
    goals.manoeuvre = {};
  }
  if (!keeps_envelope(config.law)) {
    goals.shortest_interval = std::max(goals.shortest_interval, context.delay);
    goals.gain /= loop.gain_of_wait;
    return goals;
  }
  goals.delay = context.delay;
  goals.clocks = context.clocks;
  goals.precision = context.single_precision || loop.must_suit_float ? Precision::float32 : config.latency.precision;
  const std::optional<double> rms_state = scenario.requirements.limit("loops", config.name, "rms_state");
  if (rms_state && loop.has_noise())
    goals.noise = {*rms_state, scenario.duration, config.plant.measurement_noise, config.plant.process_noise};
  if (goals.noise.rms_state > 0 || config.law.saturation.size() > 0) goals.x0 = config.plant.start_offset();
  return goals;
}

Certificate design_loop(LoopSpec& loop, const Scenario& scenario, DesignStore& store,
                        const DesignProgress& on_progress) {
  LawConfig& law = loop.config.law;
  const Field field = scenario.field()["loops"][loop.config.name];
  const Field controller = field["controller"];
  const auto check = [&](const LawConfig& checked) {
    check_against_intervals(loop.config, checked, field);
    check_range(checked, controller);
  };
  DesignGoals goals = goals_of(loop, scenario);
  if (on_progress) goals.on_progress = [&](double share) { on_progress(loop.config.name, share); };
  try {
    if (law.method == Method::sampled && !law.intervals.empty()) check(law);
    DesignedLaw designed = store.law(law, goals, loop.goals.gain, [&] {
      DesignedLaw made{design_controller(law, goals), {}};
      check_range(made.law, controller);
      made.certificate = certify(made.law, loop.goals.gain);
      made.law.safe_gain = made.certificate.witness;
      return made;
    });
    check(law = std::move(designed.law));
    if (const auto& plan = law.plan; plan && plan->is_proven && loop.goals.gain == 0)
      loop.goals.gain = plan->gain <= plan->specification.gain ? plan->specification.gain : round_up(plan->gain, 2);
    return designed.certificate;
  } catch (const NumericalError& error) {
    (controller["poles"] ? controller["poles"] : controller).fail(error.what());
  } catch (const std::invalid_argument& error) {
    controller.fail(error.what());
  }
}

}  // namespace attensim
