#include "support/program.hpp"

#include <attensim/core/time.hpp>

#include <fmt/format.h>

using namespace attensim;
using namespace attensim::test;

namespace {

fs::path motor_on_a_cortex() {
  return scratch_file("motor.yaml", R"(duration: 1 s
loops:
  a:
    plant: {num: [10], den: [1, 2, 0]}
    reference: [{at: 0 s, value: 1}, {at: 500 ms, value: -1}]
    controller: {pid: {kp: 4, ki: 6, kd: 0.8, tf: 5 ms, b: 0.7}, intervals: [10 ms], latency: 1 ms, precision: double}
    platform: {cpu: ecu, compensation: predict, delay_budget: 2 ms, encoding: float64}
cpus: {ecu: {core: cortex-m4f, clock: 100 MHz}}
)");
}

/// Overrides for a controller whose step has this body.
Words in_c(const std::string& body, const std::string& latency) {
  const fs::path file = scratch_file("my controller.c", fmt::format(R"(#include <math.h>
#include "attensim_controller.h"
controller_real integral, derivative, before;
void controller_init(void) {{ integral = derivative = before = 0; }}
long long controller_step(long long time_ns, const controller_real* y, const controller_real* r, controller_real* u) {{
{}
}}
)",
                                                                    body));
  return {"loops.a.controller.law=c", "loops.a.controller.pid=null", "loops.a.controller.source=" + file.string(),
          "loops.a.controller.latency=" + latency};
}

Outcome attempt_in_c(const std::string& body, const std::string& latency) {
  Words words{"run", motor_on_a_cortex(), "-o", scratch("run"), "--set", "loops.a.controller.timeout=2s"};
  for (const std::string& assignment : in_c(body, latency)) words.insert(words.end(), {"--set", assignment});
  return program(words);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(c_controllers)

BOOST_AUTO_TEST_CASE(a_pid_in_c_gives_the_inputs_of_the_built_in_one) {
  const std::string pid = R"(derivative = (0.005 * derivative + 0.8 * (before - y[0])) / 0.015;
    before = y[0];
    u[0] = 4 * (0.7 * r[0] - y[0]) + integral + derivative;
    integral += 6 * 0.01 * (r[0] - y[0]);
    return 0;)";
  const std::vector<CsvRow> expected = Run(motor_on_a_cortex()).table("a.executions.csv");
  for (const char* latency : {"1ms", "emulated"}) {
    for (const auto& [precision, tolerance] : {std::pair{"double", 1e-11}, {"float", 1e-4}}) {
      Words overrides = in_c(pid, latency);
      overrides.push_back(fmt::format("loops.a.controller.precision={}", precision));
      const Run run(motor_on_a_cortex(), overrides);
      const std::vector<CsvRow> found = run.table("a.executions.csv");
      BOOST_REQUIRE(found.size() == 100U);
      for (std::size_t k = 0; k < found.size(); ++k)
        BOOST_TEST(std::abs(found[k].real("u1") - expected[k].real("u1")) < tolerance, latency << " " << precision);
      BOOST_TEST(slurp(Run(run.folder / "scenario.json").folder / "jobs.csv") == slurp(run.folder / "jobs.csv"));
    }
  }
}

BOOST_AUTO_TEST_CASE(it_has_libm_and_chooses_its_next_instant) {
  for (const char* latency : {"1ms", "emulated"}) {
    const Run run(
        motor_on_a_cortex(),
        in_c("u[0] = sin(time_ns * 1e-9) + sqrtf(time_ns > 0); return time_ns < 1e8 ? 0 : 12345678;", latency));
    Nanoseconds next = 0;
    for (const CsvRow& row : run.table("a.executions.csv")) {
      BOOST_TEST(row.integer("sample_ns") == next);
      BOOST_TEST(std::abs(row.real("u1") - std::sin(to_seconds(next)) - (next > 0 ? 1 : 0)) < 1e-12);
      next += next < 100 * millisecond ? 10 * millisecond : 12'345'678;
    }
    BOOST_TEST(next > 990 * millisecond);
  }
}

BOOST_AUTO_TEST_CASE(its_cycles_are_its_jobs_time) {
  // A turn is a subtraction and a taken branch: 4 cycles of 10 ns.
  const Run run(
      motor_on_a_cortex(),
      in_c(
          R"(int turns = 1 + (int)time_ns / 1000000; __asm__ volatile("1: subs %0, #1; bne 1b" : "+r"(turns)); return 0;)",
          "emulated"));
  const std::vector<CsvRow> jobs = run.table("jobs.csv");
  BOOST_TEST(jobs.at(50).integer("execution_ns") - jobs.at(0).integer("execution_ns") == 500 * 40);
}

BOOST_AUTO_TEST_CASE(a_compiler_error_a_crash_and_an_endless_loop_are_reported) {
  for (const char* latency : {"1ms", "emulated"}) {
    const Outcome misspelt = attempt_in_c("u[0] = integrall; return 0;", latency);
    BOOST_TEST((misspelt.status == 2 && mentions(misspelt.err, "my controller.c:6:8: error")), misspelt.err);
    for (const char* body :
         {"if (time_ns > 0) *(volatile int*)-4000 = 1; return 0;",
          "while (time_ns > 0) *(volatile controller_real*)u /= 3; return 0;", "u[0] = NAN; return 0;", "return -5;"}) {
      const Outcome outcome = attempt_in_c(body, latency);
      BOOST_TEST((outcome.status == 3 && mentions(outcome.err, "my controller.c")), body << outcome.err);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
