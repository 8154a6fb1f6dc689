#include "exports.hpp"

#include <fstream>

using namespace attensim;
using namespace attensim::test;

namespace {

fs::path two_input_plant(const std::string& law) {
  return scratch_file("plant.yaml", R"(duration: 30 s
loops:
  a:
    plant: {A: "[0 1 0; 2 0 1; 0 0 -1]", B: "[0 0; 1 0; 0.5 1]", x0: [1, 0, -1], uncertainty: 0.1%, step: 20 ms}
    controller: {alpha: 0.5, gain: 2.5, solver: dense, law: )" +
                                        law + R"(}
    platform: {cpu: ecu, bus: can0}
cpus: {ecu: {core: cortex-m4f}}
buses: {can0: {}}
)");
}

}  // namespace

BOOST_AUTO_TEST_SUITE(envelope_export)

BOOST_AUTO_TEST_CASE(each_law_passes_its_self_test_as_c_and_as_cpp) {
  for (const char* law : {"mac", "aac", "sampled"}) {
    for (const auto& [precision, compiler] : {std::pair{"float", Words{"gcc", "-std=c99", "-O2", "-ffp-contract=fast"}},
                                              {"double", Words{"g++", "-x", "c++", "-std=c++11"}}}) {
      const Export exported(two_input_plant(law), {"--precision", precision});
      BOOST_TEST(exported.status == 0);
      const Outcome outcome = build_and_run(compiler + exported.with_self_test());
      BOOST_TEST(outcome.status == 0, law << " in " << precision << ": " << outcome.err);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_self_test_notices_a_shift_in_any_table) {
  const Export exported(two_input_plant("mac"));
  const std::string source = slurp(exported.folder / "a_controller.c");
  for (const std::string table : {"gains", "scales", "drifts", "normals", "radii", "decays"}) {
    const std::size_t first = source.find('{', source.find("attn_real " + table + "[")) + 1;
    std::ofstream(exported.folder / "a_controller.c")
        << source.substr(0, first) << source.substr(source.find(',', first) + 1);
    BOOST_TEST(build_and_run(Words{"gcc"} + exported.with_self_test()).status != 0, table);
  }
}

BOOST_AUTO_TEST_CASE(emulated_decisions_keep_their_bound_and_are_near_the_counted_ones) {
  for (const char* law : {"mac", "aac", "sampled"}) {
    const auto mean_compute = [&](const std::string& latency) {
      const Run run(two_input_plant(law),
                    {"loops.a.controller.latency=" + latency, "loops.a.platform.delay_budget=10 ms"});
      BOOST_TEST(run.status == 0, run.out);
      BOOST_TEST(run.total("/loops/a/worst_compute_ns") <=
                     run.json("design.json")["loops"]["a"]["execution_bound_ns"].get<double>(),
                 law);
      double sum = 0;
      for (const CsvRow& row : run.table("a.executions.csv")) sum += row.real("compute_ns");
      return sum / run.total("/loops/a/executions");
    };
    const double error = mean_compute("counted") / mean_compute("emulated") - 1;
    // The calibration is of the paper's core, whose fixed cost is much of so short a job as the periodic law's.
    BOOST_TEST(std::abs(error) < (std::string(law) == "sampled" ? 0.3 : 0.2), law << ": " << error);
  }
}

BOOST_AUTO_TEST_SUITE_END()
