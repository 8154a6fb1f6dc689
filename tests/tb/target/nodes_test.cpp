#include "tb/target/exports.hpp"

#include <attensim/core/time.hpp>

#include <fmt/format.h>

#include <fstream>
#include <sstream>

using namespace attensim;
using namespace attensim::test;

namespace {

const std::string with_reference = "loops.a.reference=[{at: 6.1234 s, value: {x1: 1}}]";
const Words with_outputs{"loops.a.plant.C=[[1, 0]]", "loops.a.plant.outputs=[x1]", with_reference};

/// The plant of lossy_channel.c.
fs::path unit_mass() {
  return scratch_file("mass.yaml", R"(duration: 12 s
loops:
  a:
    plant: {A: [[0, 1], [0, 0]], B: [0, 1], x0: [0.5, 0], saturation: 50, disturbance: {kicks: [{at: 3.21 s, dx: [0, 0.4]}]}}
    controller: {alpha: 1, solver: dense, precision: double}
    platform: {bus: can0}
buses:
  can0: {loss: 0.2, messages: {other: {id: 1, bytes: 8, period: 3 ms}}}
)");
}

/// Returns the run's summary of the loop.
Json check_nodes(const Words& overrides) {
  const Run run(unit_mass(), overrides);
  const Export exported(run.folder / "scenario.json");
  const fs::path nodes = scratch("nodes");
  const Outcome built =
      build(Words{"gcc", "-std=c99", "-I", exported.folder, source_path("tests/tb/target/lossy_channel.c")} +
                exported.sources() + exported.sources("nodes"),
            nodes);
  BOOST_REQUIRE_MESSAGE(built.status == 0, built.err);

  const bool has_step = std::ranges::count(overrides, with_reference) > 0;
  std::string fates = fmt::format("{} 3210000000 0.4 {}\n", 12 * second, has_step ? 6'123'400'000 : never);
  for (const CsvRow& frame : run.table("frames.csv")) {
    if (frame["message"] == "other" || frame["status"] == "pending") continue;
    fates +=
        fmt::format("{} {} {} {}\n", frame["id"], frame["queued_ns"], frame["end_ns"], frame["status"] == "ok" ? 1 : 0);
  }
  const Outcome replayed = execute({"sh", "-c", R"("$0" < "$1")", nodes, scratch_file("fates", fates)});
  BOOST_TEST(replayed.status == 0);
  std::istringstream inputs(replayed.out);
  const std::vector<CsvRow> rows = run.table("a.executions.csv");
  BOOST_TEST((rows.size() > 5 && std::ranges::count(replayed.out, '\n') == std::ssize(rows)));
  for (const CsvRow& row : rows) {
    Nanoseconds time = 0;
    double u = 0;
    inputs >> time >> u;
    BOOST_REQUIRE(time == row.integer("actuate_ns"));
    BOOST_TEST(std::abs(u - row.real("u1")) <= 1e-6 * (1 + std::abs(u)));
  }
  return run.json("summary.json")["loops"]["a"];
}

}  // namespace

BOOST_AUTO_TEST_SUITE(exported_nodes)

BOOST_AUTO_TEST_CASE(over_a_lossy_channel_they_give_a_runs_inputs) {
  const Json guarded = check_nodes({"loops.a.controller.guard=20ms"});
  BOOST_TEST((guarded["retries"] > 0 && guarded["guard_wakes"] > 0));
  check_nodes({"loops.a.controller.law=event_triggered", "loops.a.platform.encoding=float64"});
  check_nodes(with_outputs +
              Words{"loops.a.controller={pid: {kp: 4, ki: 1, kd: 3}, intervals: [50 ms], precision: double}"});
  BOOST_TEST(check_nodes(with_outputs + Words{"loops.a.controller.method=paper"})["retries"] > 0);
}

BOOST_AUTO_TEST_CASE(so_do_those_of_the_sampled_method) {
  BOOST_TEST(check_nodes({"loops.a.plant.uncertainty=0", "loops.a.controller.guard=20ms",
                          "loops.a.controller.alpha=2"})["guard_wakes"] > 0);
  check_nodes(with_outputs + Words{"loops.a.controller.intervals=[300 ms, 500 ms]", "loops.a.plant.uncertainty=1%"});
}

BOOST_AUTO_TEST_CASE(every_law_passes_its_self_test_and_a_changed_table_fails_it) {
  const Words servo{"loops.a.controller.intervals=[300 ms]", "loops.a.plant.uncertainty=0"};
  for (const Words& overrides :
       {Words{"loops.a.controller.law=periodic"}, Words{"loops.a.controller.law=self_triggered"}, with_outputs + servo,
        with_outputs + Words{"loops.a.controller.method=paper"},
        with_outputs + Words{"loops.a.controller={pid: {kp: 4, ki: 1, kd: 3}, intervals: [50 ms]}"},
        with_outputs + Words{"loops.a.controller={system: {A: 0.5, B: 1, C: 9, D: [-20, 2]}, intervals: [50 ms]}"}}) {
    Words options{"--precision", "float"};
    for (const std::string& assignment : overrides) options.insert(options.end(), {"--set", assignment});
    const Export exported(unit_mass(), options);
    const Words nodes = exported.sources("nodes");
    BOOST_TEST(build_and_run(Words{"g++", "-std=c++11", "-x", "c++"} + exported.with_self_test() + nodes).status == 0,
               overrides.back());

    // The first digit of a gain.
    std::string tables = slurp(exported.folder / "a_controller.c");
    const std::size_t table =
        std::min({tables.find("gain["), tables.find("_gains["), tables.find("system["), tables.find("/* output */")});
    char& digit = tables.at(tables.find_first_of("123456789", tables.find('\n', table)));
    digit = digit == '9' ? '1' : static_cast<char>(digit + 1);
    std::ofstream(exported.folder / "a_controller.c") << tables;
    BOOST_TEST(build_and_run(Words{"gcc", "-std=c99"} + exported.with_self_test()).status != 0, overrides.back());
  }
}

BOOST_AUTO_TEST_CASE(the_emulated_core_gives_the_hosts_inputs) {
  const Words on_core = with_outputs + Words{"buses.can0.loss=0", "cpus.ecu.core=cortex-m4f",
                                             "loops.a.platform={cpu: ecu, compensation: predict, delay_budget: 5 ms}"};
  for (const char* controller :
       {"{alpha: 1, intervals: [300 ms]}", "{pid: {kp: 4, ki: 1, kd: 3}, intervals: [50 ms]}"}) {
    const Run host(unit_mass(),
                   on_core + Words{"loops.a.plant.uncertainty=0", fmt::format("loops.a.controller={}", controller)});
    const Run emulated(host.folder / "scenario.json", {"loops.a.controller.latency=emulated"});
    const std::vector<CsvRow> expected = host.table("a.executions.csv");
    const std::vector<CsvRow> found = emulated.table("a.executions.csv");
    BOOST_REQUIRE(found.size() == expected.size());
    for (std::size_t k = 0; k < found.size(); ++k)
      BOOST_TEST(std::abs(found[k].real("u1") - expected[k].real("u1")) < 1e-3);
    BOOST_TEST(emulated.total("/loops/a/worst_compute_ns") == host.total("/loops/a/worst_compute_ns"),
               boost::test_tools::tolerance(0.6));
    BOOST_TEST(emulated.total("/loops/a/worst_compute_ns") <=
               emulated.json("design.json")["loops"]["a"]["execution_bound_ns"].get<double>());
  }
}

BOOST_AUTO_TEST_SUITE_END()
