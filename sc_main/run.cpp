#include "commands.hpp"

#include <attensim/run/run.hpp>
#include <attensim/trace/summary.hpp>

#include <fmt/format.h>

namespace attensim::cli {

Action define_run(CLI::App& command) {
  struct Options : ScenarioOptions {
    std::string traces = "vcd,csv,report";
  };
  const auto options = std::make_shared<Options>();
  command.description("Simulate a scenario, print the verdict and write a run folder");
  options->declare(command);
  options->declare_output(command, "");
  command
      .add_option("--trace", options->traces, "none, or some of vcd, csv, report and wire (default: vcd,csv,report)")
      ->type_name("LIST");
  command.footer("Example:\n  attensim run plant.yaml -o runs/slow --set cpus.ecu.clock=100MHz");

  return [options] {
    const Traces traces = parse_traces(options->traces);
    const SystemDesign design = design_system(options->load());
    fmt::print(stderr, "{}", design_warnings(design));
    for (const BusSpec& bus : design.scenario.buses) {
      if (traces.wire && bus.config.protocol != "can")
        fmt::print(stderr, "note: bus {} is not classic CAN, so it has no wire trace\n", bus.name);
    }
    const Json summary = run_to_folder(design, options->folder(), traces);
    fmt::print("{}Results are in {}\n", summary_text(summary), options->folder().string());
    return summary["passed"] ? ExitStatus::holds : ExitStatus::answer_is_no;
  };
}

}  // namespace attensim::cli
