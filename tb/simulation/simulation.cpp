#include <attensim/io/errors.hpp>
#include <attensim/io/output_folder.hpp>
#include <attensim/io/text.hpp>
#include <attensim/run/run.hpp>
#include <attensim/simulation/simulation.hpp>
#include <attensim/system/bench.hpp>
#include <attensim/trace/summary.hpp>

#include <fmt/format.h>

#include <utility>

namespace attensim {
namespace {

void require_elaboration() {
  if (sc_core::sc_get_status() != sc_core::SC_ELABORATION)
    throw std::logic_error("SystemC has already started; a Simulation runs once, by run() in place of sc_start()");
}

/// SystemC cannot forget a module's processes, so even a bench that is gone leaves no room for another.
void claim_the_bench() {
  static bool claimed = false;
  if (sc_core::sc_find_object(Bench::usual_name) != nullptr && !claimed)
    throw std::logic_error(
        fmt::format("a Simulation needs the name '{}'; give your module another", Bench::usual_name));
  if (std::exchange(claimed, true)) throw std::logic_error("a process can have only one Simulation");
}

void require_countable(Nanoseconds duration) {
  if (duration < end_of_time()) return;
  throw std::invalid_argument(fmt::format("at a time resolution of {}, SystemC cannot count to the duration of {}",
                                          sc_core::sc_get_time_resolution().to_string(), format_time(duration)));
}

std::string_view name_of(const Bench::LoopPart& part) { return part.spec.config.name; }
std::string_view name_of(const Bench::CpuPart& part) { return part.spec.name; }
std::string_view name_of(const Bench::BusPart& part) { return part.spec.name; }

template <class Part>
Part& part_named(std::deque<Part>& parts, std::string_view kind, std::string_view name) {
  std::vector<std::string_view> names;
  for (Part& part : parts) {
    if (name_of(part) == name) return part;
    names.push_back(name_of(part));
  }
  throw std::invalid_argument(fmt::format("the scenario has no {} {}; {}", kind, in_quotes(name),
                                          names.empty() ? "it has none at all" : suggestion(name, names)));
}

std::string notes_text(const Scenario& scenario) {
  std::string text;
  for (const std::string& note : scenario.notes) text += fmt::format("note: {}\n", note);
  return text;
}

}  // namespace

struct Simulation::System {
  explicit System(SystemDesign given) : design(std::move(given)) {}

  SystemDesign design;
  Bench bench{Bench::usual_name, design.scenario};
  bool has_run = false;
};

Simulation::Simulation(const std::filesystem::path& scenario, const std::vector<std::string>& overrides) try {
  require_elaboration();
  SystemDesign design = design_system(load_scenario(scenario, overrides));
  require_countable(design.scenario.duration);
  claim_the_bench();
  system_ = std::make_unique<System>(std::move(design));
  if (system_->bench.get_parent_object() != nullptr)
    throw std::logic_error("make the Simulation outside any module, whose name would change its random numbers");
} catch (const InputError& error) {
  throw std::invalid_argument(error.what());
}

Simulation::~Simulation() = default;

Cpu& Simulation::cpu(std::string_view name) { return part_named(system_->bench.cpus, "CPU", name).cpu; }

Bus& Simulation::bus(std::string_view name) { return part_named(system_->bench.buses, "bus", name).bus; }

Plant& Simulation::plant(std::string_view loop) { return part_named(system_->bench.loops, "loop", loop).loop.plant(); }

RunResult Simulation::run(const std::filesystem::path& folder, const RunTraces& traces) try {
  require_elaboration();
  OutputFolder::require_usable(folder, "run");
  if (std::exchange(system_->has_run, true)) throw std::logic_error("a Simulation runs once, even if that run failed");

  const Json summary = run_to_folder(
      system_->bench, system_->design, folder,
      {.csv = traces.csv, .vcd = traces.vcd, .report = traces.report, .wire = traces.wire, .pcap = traces.pcap});
  return {.passed = summary["passed"].get<bool>(),
          .failures = summary["failures"].get<std::vector<std::string>>(),
          .warnings = summary["warnings"].get<std::vector<std::string>>(),
          .folder = folder,
          .text = notes_text(system_->design.scenario) + summary_text(summary)};
} catch (const InputError& error) {
  throw std::invalid_argument(error.what());
}

}  // namespace attensim
