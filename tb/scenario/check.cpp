#include <attensim/control/linear_algebra.hpp>
#include <attensim/control/plant_forms.hpp>
#include <attensim/controller/latency.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/bus_check.hpp>
#include <attensim/scenario/check.hpp>
#include <attensim/synthesis/proofs.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace attensim {
namespace {

void check_latency(Scenario& scenario, const CpuSpec& cpu, LoopSpec& loop, const Field& field) {
  const Latency& latency = loop.config.latency;
  LawConfig& law = loop.config.law;
  if (latency.kind == Latency::Kind::emulated) {
    if (cpu.config.core == "generic")
      field.fail(fmt::format("there is no emulator for a generic core; give {} 'core: cortex-m4f' or 'core: cortex-m7'",
                             cpu.name));
    if (!kind_of(law).is_exported() && !kind_of(law).has_source())
      field.fail(fmt::format("law {} is not in C, so it cannot be emulated; use 'counted'", law.name));
    if (traits_of(law).solves_programs) law.solver = "dense";  // which is what the exported code contains
  }
  if (latency.kind == Latency::Kind::counted && kind_of(law).has_source())
    loop.warnings.emplace_back(
        "its C code takes no time, as its work cannot be counted; give 'latency' a time, or 'emulated'");
  if (latency.kind == Latency::Kind::counted &&
      find_calibration(counted_solver(law), cpu.config.core, latency.precision).core != cpu.config.core) {
    scenario.notes.push_back(fmt::format(
        "loop {}: {} does not run on {}, so its latency is counted as on a generic core; 'solver: dense' does",
        loop.config.name, law.solver, cpu.config.core));
  }
}

void check_cpu(Scenario& scenario, const CpuSpec& cpu) {
  std::vector<Field> users = scenario.field()["cpus"][cpu.name]["tasks"].named_entries();
  for (LoopSpec& loop : scenario.loops) {
    if (loop.cpu != cpu.name) continue;
    const Field field = scenario.field()["loops"][loop.config.name];
    users.push_back(field["platform"]);
    if (std::ranges::count(cpu.tasks, loop.config.name, &Task::name) > 0) {
      field["platform"]["cpu"].fail(
          fmt::format("{} has a task with this loop's name, which the control jobs take; rename one", cpu.name));
    }
    check_latency(scenario, cpu, loop, field["controller"]["latency"]);
  }
  if (cpu.config.policy != "fixed_priority" || users.size() < 2) return;
  for (const Field& user : users) {
    if (!user["priority"])
      user["priority"].fail(
          fmt::format("this key is needed, as {} is shared by fixed priorities; smaller is more urgent", cpu.name));
  }
}

/// The controller's keys that ask for something which its law does not do. One that says the default asks for nothing.
std::vector<std::string> idle_keys(const LoopSpec& loop, const Field& controller) {
  const LawConfig& law = loop.config.law;
  const Grants& grants = loop.config.grants;
  const LawTraits& traits = traits_of(law);
  const bool solves = traits.solves_programs;
  const bool promises = traits.promise != LawTraits::Promise::nothing;
  const bool is_sampled = law.method == Method::sampled;
  const bool has_guard =
      traits.pace != LawTraits::Pace::watched && promises && !law.tracking && !runs_free(loop.config);
  std::vector<std::string> keys;
  for (const auto& [key, is_idle] : {
           std::pair{"rates", (!traits.is_anytime() || (is_sampled && law.tracking)) &&
                                  (controller["alpha"] || law.rates.size() > 1)},
           {"grants", !traits.is_anytime() && grants.kind != Grants::Kind::uniform},
           {"reservation", !traits.is_anytime() || grants.kind != Grants::Kind::scheduler},
           {"alpha", !traits.knows_held_input},
           {"K", !traits.knows_held_input},
           {"gain", law.tracking && (!promises || !law.tracking->referenced.empty())},
           {"P", is_sampled || !traits.knows_held_input},
           {"poles", is_sampled},
           {"beta", !solves && !keeps_envelope(law) && (law.K.size() == 0 || law.beta != default_beta(law))},
           {"select", (!solves || is_sampled) && law.select != LawConfig{}.select},
           {"solver", !solves && law.solver != LawConfig{}.solver},
           {"iteration_limit", !solves},
           {"guard", !has_guard && (loop.automatic_guard || loop.config.guard_period > 0)},
       }) {
    if (controller[key] && is_idle) keys.push_back(in_quotes(key));
  }
  return keys;
}

/// What is valid, but probably not meant.
void add_notes(Scenario& scenario, const LoopSpec& loop) {
  constexpr double rk4_stability_radius = 2.78;
  const auto note = [&](const std::string& text) {
    scenario.notes.push_back(fmt::format("loop {}: {}", loop.config.name, text));
  };
  const LawConfig& law = loop.config.law;
  const LawTraits& traits = traits_of(law);
  const Field controller = scenario.field()["loops"][loop.config.name]["controller"];
  if (const std::vector<std::string> keys = idle_keys(loop, controller); !keys.empty()) {
    note(fmt::format("{} {} no effect under {}{}", listed_with_and(keys), keys.size() == 1 ? "has" : "have", law.name,
                     std::string(traits.promise == LawTraits::Promise::settling  ? " with an observer"
                                 : keeps_envelope(law) && traits.solves_programs ? " with 'method: sampled'"
                                                                                 : "") +
                         (traits.is_anytime() && controller["reservation"] ? " without 'grants: scheduler'" : "")));
  }
  if (traits.pace == LawTraits::Pace::watched && controller["intervals"].vector_items().size() > 1)
    note(law.name + " checks at the first of 'intervals', and the others have no effect");
  if (law.uncertainty && law.method == Method::paper && traits.knows_held_input && !controller["method"])
    note(
        "its design is the paper's, which leaves out 'uncertainty'; mac, aac and sampled cover it under 'method: "
        "sampled'");
  if (loop.cpu.empty() && loop.config.latency.kind != Latency::Kind::counted)
    note("'latency' has no effect, as its platform names no cpu");
  if (law.K.size() > 0 && !loop.goals.poles.empty()) note("K is given, so the poles are not used");
  if (traits.is_anytime() && !law.rates.empty() && law.alpha > law.rates.front())
    note(fmt::format("aac guarantees its lowest rate, {}, and not alpha", law.rates.front()));

  const PlantConfig& plant = loop.config.plant;
  if (!plant.physics && !scenario.field()["loops"][loop.config.name]["plant"]["dt"] && looks_discrete(plant.system.A)) {
    scenario.warnings.push_back(
        fmt::format("loop {}: A looks like that of a discrete model, and is taken as continuous, where every mode "
                    "grows; if it is discrete, give 'dt'",
                    loop.config.name));
  }
  if (const Index left_out = plant.system.states() - law.model.states(); left_out > 0 && !loop.has_own_model)
    note(fmt::format("the linearisation leaves out {} on which no output depends", counted(left_out, "state")));
  if (plant.integrator != Integration::rk4 || loop.physics.fmu_kind == "co_simulation") return;
  const double fastest = spectral_radius(plant.system.A);
  if (fastest * to_seconds(plant.step) > rk4_stability_radius) {
    note(fmt::format("rk4 is unstable with a step above about {:.2g} s on this plant; shorten the step{}",
                     rk4_stability_radius / fastest, plant.physics ? "" : ", or use 'exact'"));
  }
}

}  // namespace

void check_loop_requirements(const Scenario& scenario) {
  const auto check = [&](const Field& limits, std::span<const LoopSpec> loops) {
    const auto has_reference = [](const LoopSpec& loop) { return !loop.config.reference.outputs.empty(); };
    for (const char* key : step_requirements) {
      if (limits[key] && std::ranges::none_of(loops, has_reference))
        limits[key].fail(
            "it applies to the steps of a reference, and there is none; add one to the loop, as in 'reference: [{at: 0 "
            "s, value: {y1: 1}}]'");
    }
    std::vector<std::string> names;
    for (const LoopSpec& loop : loops) std::ranges::copy(signal_names(loop.config.plant), std::back_inserter(names));
    for (const Field& bound : limits["bounds"].entries()) {
      if (std::ranges::count(names, plain_name(bound.key())) > 0) continue;
      const std::set<std::string_view> distinct(names.begin(), names.end());
      bound.fail("it is no state, input or output; " +
                 suggestion(bound.key(), std::vector(distinct.begin(), distinct.end())));
    }
  };
  const Field requirements = scenario.field()["requirements"];
  if (!requirements) return;
  check(requirements, scenario.loops);
  for (const LoopSpec& loop : scenario.loops) check(requirements["loops"][loop.config.name], {&loop, 1});
}

void check_scenario(Scenario& scenario) {
  scenario.warnings.insert(scenario.warnings.begin(), scenario.assumptions.begin(), scenario.assumptions.end());
  for (const LoopSpec& loop : scenario.loops) add_notes(scenario, loop);
  for (const CpuSpec& cpu : scenario.cpus) check_cpu(scenario, cpu);
  check_buses(scenario);
  for (const LoopSpec& loop : scenario.loops) {
    for (const std::string& warning : loop.warnings)
      scenario.warnings.push_back(fmt::format("loop {}: {}", loop.config.name, warning));
  }
}

}  // namespace attensim
