#include <attensim/io/text.hpp>
#include <attensim/laws/law_kind.hpp>
#include <attensim/scenario/check.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/default_step.hpp>
#include <attensim/scenario/linearisation.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

/// A designed law works in deviations from the operating point. The user's own gets outputs and gives inputs as they
/// are.
void linearise_for_law(LoopSpec& loop, const Field& map) {
  PlantConfig& plant = loop.config.plant;
  const bool is_designed = kind_named(law_named_by(map["controller"])).traits.promise != LawTraits::Promise::nothing;
  settle_operating_point(loop, map["plant"], is_designed);
  if (!is_designed) return;
  plant.starts_at_rest_input = true;
  loop.config.reference.rest = plant.rest.y;
  Vector& room = loop.config.law.saturation;
  for (Index j = 0; j < room.size(); ++j) {
    if ((room[j] -= std::abs(plant.rest.u[j])) > 0) continue;
    map["plant"]["saturation"].fail(fmt::format("it leaves no room around the operating point, which takes {} = {:.6g}",
                                                plant.names.input(j), plant.rest.u[j]));
  }
}

void declare_loop(Keys& keys, LoopSpec& loop, const Scenario& scenario, const MatrixReader& reader) {
  LoopConfig& config = loop.config;
  const Value controller = as::map([&](Keys& inner) { declare_controller(inner, loop, reader); });

  keys.add("plant", as::map([&](Keys& inner) { declare_plant(inner, loop, reader); }), "What is controlled")
      .needed("{A: ..., B: ..., x0: ...}");
  keys.add("reference", as_reference(config, reader), "Where outputs should be, and from when").by_default("zero");
  keys.next([&](const Field& map) {
    if (!map["plant"]["x0"] && !map["plant"]["fmu"] && config.reference.outputs.empty() && config.plant.loads.empty())
      map["plant"]["x0"].fail("this key is needed, as in 'x0: [1, 0]'");
    // A reference names its outputs, so they are written with it.
    for (Index output = std::ssize(config.plant.names.outputs);
         !config.reference.outputs.empty() && output < config.plant.outputs(); ++output) {
      config.plant.names.outputs.push_back(config.plant.C.size() > 0 ? SignalNames().output(output)
                                                                     : config.plant.names.state(output));
    }
    if (config.plant.physics) linearise_for_law(loop, map);
    for (SetPoint& point : config.reference.set_points) {
      const Vector& rest = config.reference.rest;
      point.value =
          point.value.array().isNaN().select(rest.size() > 0 ? rest : Vector::Zero(point.value.size()), point.value);
    }
    scenario.requirements.set_goals(config, loop.goals.manoeuvre);
    const bool is_judged = !config.reference.outputs.empty() || loop.goals.manoeuvre.bounds.size() > 0;
    if (is_judged && !map["plant"]["step"] && loop.physics.fmu_kind != "co_simulation")
      config.plant.step = step_for_judging(loop, scenario.duration);
  });
  keys.add("controller", controller, "The law and its settings")
      .needed_if([&] { return !loop.goals.manoeuvre.limits.any(); }, "{alpha: 1.5}")
      .by_default("MAC, designed for the step requirements",
                  [controller](const Field& map) { controller.read(map["controller"]); });
  keys.add("platform", as::map([&](Keys& inner) { declare_platform(inner, loop, scenario); }),
           "The loop's place on a CPU, a bus or both")
      .by_default("an ideal loop, which spends no time")
      .written_if(!loop.is_ideal());
}

Value as_version() {
  return {check_version, [] { return Json(Scenario::version); },
          [] { return json_schema::integer(Scenario::version, Scenario::version); }};
}

Value as_lines(std::vector<std::string>& lines) {
  return {[&](const Field& field) {
            for (const Field& item : field.items()) lines.push_back(item.text());
          },
          [&] { return Json(lines); }, [] { return json_schema::list(json_schema::text()); }};
}

Value as_requirements(Scenario& scenario) {
  return {[&](const Field& /*field*/) { scenario.requirements = Requirements(scenario.field()); },
          [&] { return scenario.requirements.json(); }, Requirements::schema};
}

}  // namespace

Value limited(Value value, Index most) {
  value.read = [read = std::move(value.read), most](const Field& field) {
    check_count(field, std::ssize(field.is(Node::Kind::map) ? field.entries() : field.items()), "entries", most);
    read(field);
  };
  return value;
}

void refuse_unknown(const Field& field, std::span<const std::string_view> names, std::string_view section) {
  field.fail(
      fmt::format("{} is not among the {}; {}", in_quotes(field.text()), section, suggestion(field.text(), names)));
}

void check_version(const Field& field) {
  if (field && field.parsed(parse_integer) != Scenario::version)
    field.fail(fmt::format("this attensim reads version {}; a higher one needs a newer attensim", Scenario::version));
}

void declare_scenario(Keys& keys, Scenario& scenario, const Origin& origin) {
  const auto loop_name = [](LoopSpec& loop) -> std::string& { return loop.config.name; };
  const auto loop_keys = [&](Keys& inner, LoopSpec& loop) { declare_loop(inner, loop, scenario, origin.matrices); };
  const auto bus_keys = [&](Keys& inner, BusSpec& bus) { declare_bus(inner, bus, origin, scenario); };
  const auto gateway_keys = [&](Keys& inner, Gateway& gateway) { declare_gateway(inner, gateway, scenario); };

  keys.add("version", as_version(), "The version of this format");
  keys.add("duration", as::positive_time(scenario.duration), "The simulated time").needed("10 s");
  keys.add("seed", as::integer(scenario.seed, 0, std::numeric_limits<std::int64_t>::max()),
           "Each random source has its own stream, from the seed and its name");
  keys.add("assumptions", limited(as_lines(scenario.assumptions), 100'000),
           "What was assumed about files. Each is a warning")
      .written_if(!scenario.assumptions.empty());
  keys.add("loops", as::named(scenario.loops, loop_name, loop_keys), "Control loops, by name").read_last();
  keys.add("cpus", as::named(scenario.cpus, &CpuSpec::name, declare_cpu), "CPUs, by name");
  keys.add("buses", as::named(scenario.buses, &BusSpec::name, bus_keys), "Buses, by name");
  keys.add("gateways", limited(as::named(scenario.gateways, &Gateway::name, gateway_keys), 256),
           "What takes loops' frames from one bus to another, by name")
      .written_if(!scenario.gateways.empty());
  keys.add("requirements", as_requirements(scenario), "Limits that the verdict checks, and faults that it allows")
      .written_if(!scenario.requirements.json().empty());
  keys.finally([&](const Field& root) {
    if (scenario.loops.empty() && scenario.cpus.empty() && scenario.buses.empty())
      root.fail("there is nothing to simulate; add loops, cpus or buses");
    check_loop_requirements(scenario);
  });
}

}  // namespace attensim
