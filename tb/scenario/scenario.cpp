#include <attensim/io/text_file.hpp>
#include <attensim/scenario/readers.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {

const CpuConfig* Scenario::cpu_of(const LoopSpec& loop) const {
  return loop.cpu.empty() ? nullptr : &std::ranges::find(cpus, loop.cpu, &CpuSpec::name)->config;
}

const BusConfig* Scenario::bus_of(const LoopSpec& loop) const {
  return loop.bus.empty() ? nullptr : &std::ranges::find(buses, loop.bus, &BusSpec::name)->config;
}

Scenario parse_scenario(const std::string& text, const std::filesystem::path& path,
                        const std::vector<std::string>& overrides) {
  const auto document = std::make_shared<Node>(parse_document(text, path));
  for (const std::string& assignment : overrides) apply_override(*document, assignment);
  Scenario scenario;
  scenario.document = document;

  const Field root = scenario.field();
  if (!root) root.fail("the file is empty; a scenario has a duration, and loops, cpus or buses");
  if (const Field version = root["version"]; version && version.parsed(parse_integer) != Scenario::version) {
    version.fail(fmt::format("this attensim reads version {}; a higher one needs a newer attensim", Scenario::version));
  }
  root.allow_keys({"version", "duration", "seed", "loops", "cpus", "buses", "requirements"});
  scenario.duration = root["duration"].required("10 s").positive_time();
  if (const Field seed = root["seed"]) scenario.seed = seed.integer(0, std::numeric_limits<std::int64_t>::max());

  const std::filesystem::path folder = path.parent_path();
  for (const Field& cpu : root["cpus"].named_entries()) scenario.cpus.push_back(read_cpu(cpu));
  const std::vector<Field> loops = root["loops"].named_entries();
  for (const Field& bus : root["buses"].named_entries()) {
    const bool carries_loop = std::ranges::any_of(loops, [&](const Field& loop) {
      const Field used = loop["platform"]["bus"];
      return used && used.text() == bus.key();
    });
    scenario.buses.push_back(read_bus(bus, carries_loop, folder, scenario.notes));
  }
  for (const Field& loop : loops) scenario.loops.push_back(read_loop(loop, folder, scenario));
  if (scenario.loops.empty() && scenario.cpus.empty() && scenario.buses.empty()) {
    root.fail("there is nothing to simulate; add loops, cpus or buses");
  }
  scenario.requirements = Requirements(root);
  check_scenario(scenario);
  return scenario;
}

Scenario load_scenario(const std::filesystem::path& path, const std::vector<std::string>& overrides) {
  return parse_scenario(read_text(path), path, overrides);
}

}  // namespace attensim
