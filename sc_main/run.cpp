#include "commands.hpp"

#include <attensim/bus/protocol.hpp>
#include <attensim/io/progress.hpp>
#include <attensim/run/run.hpp>
#include <attensim/trace/summary.hpp>

#include <fmt/format.h>

namespace attensim::cli {

namespace {

void warn_about_traces(const Scenario& scenario, Traces traces) {
  for (const BusSpec& bus : scenario.buses) {
    if (traces.wire && !protocol_of(bus.config).wire)
      fmt::print(stderr, "note: bus {} is not classic CAN, so it has no wire trace\n", bus.name);
    if (traces.pcap && !protocol_of(bus.config).capture)
      fmt::print(stderr, "note: bus {} is neither CAN nor Ethernet, so it has no pcap trace\n", bus.name);
  }
  if (const double gigabytes = estimate_trace_bytes(scenario, traces) / 1e9; gigabytes > 2) {
    fmt::print(stderr,
               "warning: the traces will take about {:.0f} GB. For less, use --trace report, a longer plant step or a "
               "shorter duration.\n",
               gigabytes);
  }
}

Json run_with_progress(const SystemDesign& design, const std::filesystem::path& folder, Traces traces) {
  const double duration = to_seconds(design.scenario.duration);
  ProgressBar bar;
  catch_interrupts();
  return run_to_folder(design, folder, traces, [&](Nanoseconds reached) {
    bar.show(to_seconds(reached) / duration, fmt::format("{:.4g} s of {:.4g} s", to_seconds(reached), duration));
    return !interrupted();
  });
}

}  // namespace

Action define_run(CLI::App& command) {
  struct Options : ScenarioOptions {
    std::string traces = "vcd,csv,report";
  };
  const auto options = std::make_shared<Options>();
  command.description("Simulate a scenario, print the verdict and write a run folder");
  options->declare(command);
  options->declare_output(command, "");
  command
      .add_option("--trace", options->traces,
                  "none, or some of vcd, csv, report, wire and pcap (default: vcd,csv,report)")
      ->type_name("LIST");
  command.footer("Example:\n  attensim run plant.yaml -o runs/slow --set cpus.ecu.clock=100MHz");

  return [options] {
    const Traces traces = parse_traces(options->traces);
    const SystemDesign design = design_with_progress(options->load());
    fmt::print(stderr, "{}", design_warnings(design));
    warn_about_traces(design.scenario, traces);
    const Json summary = run_with_progress(design, options->folder(), traces);
    fmt::print("{}Results are in {}\n", summary_text(summary), options->folder().string());
    return summary["passed"] ? ExitStatus::holds : ExitStatus::answer_is_no;
  };
}

}  // namespace attensim::cli
