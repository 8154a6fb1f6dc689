#include "bench.hpp"

#include <attensim/run/process.hpp>

#include <benchmark/benchmark.h>
#include <systemc>

namespace {

class RecordingReporter final : public benchmark::ConsoleReporter {
 public:
  RecordingReporter() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      failed = failed || run.error_occurred;
      for (const auto& [name, counter] : run.counters) figures[run.run_name.function_name + ":" + name] = counter.value;
    }
    ConsoleReporter::ReportRuns(runs);
  }

  attensim::bench::Figures figures;
  bool failed = false;
};

}  // namespace

int sc_main(int argc, char** argv) {
  using namespace attensim::bench;
  attensim::prepare_process();
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  register_simulator();  // first, so that its children start from a small process
  register_decisions();
  RecordingReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  print_decision_ratios(reporter.figures);
  print_simulator_ratios(reporter.figures);
  return reporter.failed ? 1 : 0;
}
