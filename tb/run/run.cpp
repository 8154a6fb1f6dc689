#include <attensim/bus/protocol.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/output_file.hpp>
#include <attensim/io/text.hpp>
#include <attensim/report/run_report.hpp>
#include <attensim/run/run.hpp>
#include <attensim/scenario/write.hpp>
#include <attensim/system/simulate.hpp>
#include <attensim/trace/summary.hpp>
#include <attensim/trace/tracer.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

void warn_if_stopped(Nanoseconds duration, Verdict& verdict) {
  if (sc_core::sc_get_status() != sc_core::SC_STOPPED || now() == duration) return;
  verdict.warnings.push_back({now(), fmt::format("at {}: a module called sc_stop(), before the scenario's {} were over",
                                                 format_time(now()), format_time(duration))});
}

}  // namespace

Traces parse_traces(const std::string& list) {
  static const Registry<bool Traces::*> kinds{{"vcd", &Traces::vcd},
                                              {"csv", &Traces::csv},
                                              {"report", &Traces::report},
                                              {"wire", &Traces::wire},
                                              {"pcap", &Traces::pcap}};
  Traces traces;
  const std::string lower = lowercase(trimmed(list));
  if (lower == "none") return traces;
  for (const std::string_view word : split(lower, ',')) {
    try {
      traces.*kinds.at(trimmed(word)) = true;
    } catch (const std::invalid_argument& error) {
      throw InputError(fmt::format("--trace: {}; or give 'none' alone", error.what()));
    }
  }
  return traces;
}

double estimate_trace_bytes(const Scenario& scenario, Traces traces) {
  const auto count = [&](Nanoseconds period, Nanoseconds stop = never) {
    return to_seconds(std::min(scenario.duration, stop)) / to_seconds(period);
  };
  const auto bytes = [&](double in_csv, double in_vcd) {
    return (traces.csv ? in_csv : 0) + (traces.vcd ? in_vcd : 0);
  };
  constexpr double real_bytes = 23;
  double total = 0;
  for (const LoopSpec& loop : scenario.loops) {
    const PlantConfig& plant = loop.config.plant;
    const auto states = static_cast<double>(plant.system.states());
    total +=
        count(plant.step) * real_bytes * bytes(states + static_cast<double>(plant.system.inputs()) + 1.5, states + 4);
  }
  for (const CpuSpec& cpu : scenario.cpus) {
    for (const Task& task : cpu.tasks) total += count(task.timing.period, task.timing.stop) * bytes(75, 45);
  }
  for (const BusSpec& bus : scenario.buses) {
    const double wire = traces.wire && protocol_of(bus.config).wire ? 900 : 0;
    for (const Message& message : bus.messages) {
      const double packet = traces.pcap ? 32 + std::max(message.bytes, message.frame_bytes) : 0;
      total += count(message.timing.period, message.timing.stop) * message.burst * message.timing.probability *
               (bytes(65 + 2 * message.bytes, 45) + wire + packet);
    }
  }
  return total;
}

Json run_to_folder(const SystemDesign& design, const std::filesystem::path& path, Traces traces,
                   const std::function<bool(Nanoseconds)>& keep_going) {
  OutputFolder::require_usable(path, "run");
  configure_kernel();
  Bench bench(Bench::usual_name, design.scenario);
  return run_to_folder(bench, design, path, traces, keep_going);
}

Json run_to_folder(Bench& bench, const SystemDesign& design, const std::filesystem::path& path, Traces traces,
                   const std::function<bool(Nanoseconds)>& keep_going) {
  bench.watch_guests();
  OutputFolder folder(path, "run");
  const std::filesystem::path marker = folder.add("INCOMPLETE");
  write_file(marker, "This run is incomplete: it is still going, or it was stopped. The traces end early.\n");
  try {
    write_file(folder.add("scenario.json"), format_json(scenario_json(design.scenario)));
    write_file(folder.add("design.json"), format_json(design_json(design)));
    std::vector<std::unique_ptr<Tracer>> tracers;
    if (traces.csv) tracers.push_back(trace_csv(bench, folder));
    if (traces.vcd) tracers.push_back(trace_waves(bench, folder));
    if (traces.wire) tracers.push_back(trace_wire(bench, folder));
    if (traces.pcap) tracers.push_back(trace_pcap(bench, folder));
    const auto report = traces.report ? std::make_unique<RunReport>(bench) : nullptr;

    const bool finished = simulate(bench, keep_going);
    for (const auto& tracer : tracers) tracer->finish();
    if (!finished) throw RunError("interrupted");

    Verdict verdict = judge(bench, design);
    warn_if_stopped(design.scenario.duration, verdict);
    Json summary = summary_json(bench, verdict);
    if (report) write_file(folder.add("report.html"), report->html(design, verdict, summary));
    write_file(folder.add("summary.json"), format_json(summary));
    std::filesystem::remove(marker);
    return summary;
  } catch (const RunError& error) {
    throw RunError(fmt::format("{}\nThe run in {} is incomplete: it stopped at {} of {}.", error.what(), path.string(),
                               format_time(now()), format_time(design.scenario.duration)));
  }
}

}  // namespace attensim
