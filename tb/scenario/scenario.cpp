#include <attensim/controller/loop_setup.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/robust/envelope_plan.hpp>
#include <attensim/scenario/check.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/matrix_file.hpp>

#include <algorithm>

namespace attensim {
namespace {

std::set<std::string> buses_with_loops(const Field& root) {
  std::set<std::string> buses;
  for (const Field& loop : root["loops"].named_entries()) {
    const Field platform = loop["platform"];
    if (const Field bus = platform["bus"]) buses.insert(bus.text());
    if (!platform["sensor_bus"] && !platform["actuator_bus"]) continue;
    for (const Field& gateway : root["gateways"].named_entries()) {
      for (const Field& bus : gateway["buses"].items()) buses.insert(bus.text());
    }
  }
  return buses;
}

}  // namespace

bool LoopSpec::is_in_proven_set() const {
  const LawConfig& law = config.law;
  if (config.plant.physics) return false;
  if (!has_own_model || law.method != Method::sampled || !law.uncertainty) return !has_own_model;
  return PlantSet{joined(law.model), joined(error_bounds(law.model, *law.uncertainty))}.contains(config.plant.system);
}

std::string output_name(const PlantConfig& plant, Index output) {
  return plant.names.outputs.empty() && plant.C.size() == 0 ? plant.names.state(output) : plant.names.output(output);
}

std::vector<std::string> signal_names(const PlantConfig& plant) {
  std::vector<std::string> names;
  for (Index i = 0; i < plant.system.states(); ++i) names.push_back(plant.names.state(i));
  for (Index i = 0; i < plant.system.inputs(); ++i) names.push_back(plant.names.input(i));
  for (Index i = 0; i < plant.outputs(); ++i) names.push_back(output_name(plant, i));
  return names;
}

const CpuConfig* Scenario::cpu_of(const LoopSpec& loop) const {
  return loop.cpu.empty() ? nullptr : &std::ranges::find(cpus, loop.cpu, &CpuSpec::name)->config;
}

const BusConfig* Scenario::bus_of(const LoopSpec& loop) const {
  return loop.bus.empty() ? nullptr : &std::ranges::find(buses, loop.bus, &BusSpec::name)->config;
}

Wiring Scenario::wiring_of(const LoopSpec& loop) const {
  Wiring wiring = wiring_on(nullptr, loop.config);
  if (loop.bus.empty()) return wiring;
  const auto place_of = [&](const std::string& bus) {
    return std::ranges::find(buses, bus.empty() ? loop.bus : bus, &BusSpec::name) - buses.begin();
  };
  for (const BusSpec& bus : buses) wiring.buses.push_back(&bus.config);
  wiring.gateways = gateways;
  wiring.sensor.bus = place_of(loop.sensor_bus);
  wiring.controller.bus = place_of(loop.bus);
  wiring.actuator.bus = place_of(loop.actuator_bus);
  return wiring;
}

std::vector<std::size_t> Scenario::buses_of(const LoopSpec& loop) const {
  if (loop.bus.empty()) return {};
  const LoopFormat format = loop_format(loop.config, wiring_of(loop));
  std::set<std::size_t> crossed;
  for (const Leg& leg : format.legs()) crossed.insert(leg.bus);
  return {crossed.begin(), crossed.end()};
}

Scenario parse_scenario(const std::string& text, const std::filesystem::path& path,
                        const std::vector<std::string>& overrides) {
  const auto document = std::make_shared<Node>(parse_document(text, path));
  for (const std::string& assignment : overrides) apply_override(*document, assignment);
  Scenario scenario;
  scenario.document = document;

  const Field root = scenario.field();
  if (!root) root.fail("the file is empty; a scenario has a duration, and loops, cpus or buses");
  check_version(root["version"]);  // first, as a newer file may have keys that are unknown here
  const MatrixReader matrices(path.parent_path(), &scenario.assumptions);
  expand_plant_files(*document, matrices);
  const Origin origin{.folder = path.parent_path(), .matrices = matrices, .buses_with_loops = buses_with_loops(root)};
  Keys([&](Keys& keys) { declare_scenario(keys, scenario, origin); }).read(root);
  check_scenario(scenario);
  return scenario;
}

Scenario load_scenario(const std::filesystem::path& path, const std::vector<std::string>& overrides) {
  return parse_scenario(read_text(path), path, overrides);
}

}  // namespace attensim
