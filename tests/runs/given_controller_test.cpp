#include "support/program.hpp"

#include <attensim/io/quantity.hpp>

#include <fmt/format.h>

using namespace attensim;
using namespace attensim::test;

namespace {

fs::path under_pid() {
  return scratch_file("pid.yaml", R"(duration: 2 s
loops:
  a:
    plant: {num: [10], den: [1, 2, 0], outputs: [angle]}
    reference: [{at: 0 s, value: 1}, {at: 1 s, value: -1}]
    controller: {pid: {kp: 4, ki: 6, kd: 0.8, tf: 5 ms, b: 0.7}, intervals: [10 ms], latency: 3 ms}
cpus: {ecu: {}}
buses: {can0: {}}
)");
}

const std::string on_a_timer = "loops.a.platform={cpu: ecu, priority: 2, trigger: timer}";
const std::string allow_misses = "requirements.deadline_misses=1000";

std::string hog(const char* wcet) {
  return fmt::format("cpus.ecu.tasks.hog={{priority: 1, period: 40 ms, wcet: {}}}", wcet);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(given_controllers)

BOOST_AUTO_TEST_CASE(a_pid_follows_its_formula_and_does_not_wind_up) {
  const Run run(under_pid(), {"loops.a.plant.saturation=1.5", "loops.a.plant.x0=[0.2, 0]"});
  double integral = 0;
  double derivative = 0;
  double before = 0.2;
  int saturated = 0;
  for (const CsvRow& row : run.table("a.executions.csv")) {
    const double y = row.real("x1");
    const double r = row.integer("sample_ns") < second ? 1 : -1;
    derivative = (0.005 * derivative + 0.8 * (std::exchange(before, y) - y)) / 0.015;
    const double u = 4 * (0.7 * r - y) + integral + derivative;
    const bool winds_up = std::abs(u) >= 1.5 && u * (r - y) > 0;
    if (!winds_up) integral += 6 * 0.01 * (r - y);
    saturated += winds_up ? 1 : 0;
    BOOST_TEST(std::abs(row.real("u1") - std::clamp(u, -1.5, 1.5)) < 1e-9);
  }
  BOOST_TEST(saturated > 10);
}

BOOST_AUTO_TEST_CASE(a_state_space_controller_takes_the_outputs_and_then_the_references) {
  const Run pid(under_pid(), {"loops.a.controller.pid={kp: 2, ki: 3, b: 0.5}"});
  const Run system(under_pid(), {"loops.a.controller.law=state_space",
                                 "loops.a.controller.system={A: 1, B: [-0.03, 0.03], C: 1, D: [-2, 1]}"});
  const std::vector<CsvRow> expected = pid.table("a.executions.csv");
  const std::vector<CsvRow> found = system.table("a.executions.csv");
  BOOST_REQUIRE(found.size() == 200U);
  for (std::size_t k = 0; k < found.size(); ++k)
    BOOST_TEST(std::abs(found[k].real("u1") - expected[k].real("u1")) < 1e-9);
  const auto margin = [](const Run& run) {
    return run.json("design.json")["loops"]["a"]["assessment"]["phase_margin_deg"].get<double>();
  };
  BOOST_TEST(margin(pid) == margin(system), boost::test_tools::tolerance(1e-6));
  BOOST_TEST(
      mentions(program({"design", system.folder / "scenario.json", "--set", "loops.a.controller.system.C=[1, 2]"}).err,
               "system.C is"));
}

BOOST_AUTO_TEST_CASE(a_timers_job_reads_when_it_starts_and_writes_when_it_ends) {
  const Run run(under_pid(), {on_a_timer, hog("14 ms"), allow_misses});
  const std::vector<CsvRow> rows = run.table("a.executions.csv");
  // Two jobs wait for the hog, and the third for them.
  for (const auto& [k, start] : {std::pair{0, 14}, {1, 17}, {2, 20}, {3, 30}, {4, 54}}) {
    BOOST_TEST(rows[k].integer("release_ns") == 10 * millisecond * k);
    BOOST_TEST(rows[k].integer("sample_ns") == start * millisecond);
    BOOST_TEST(rows[k].integer("actuate_ns") == (start + 3) * millisecond);
  }
  BOOST_TEST((rows.size() == 200 && run.total("/loops/a/discarded") == 0 && run.status == 0), run.out);
  const Json assessment = run.json("design.json")["loops"]["a"]["assessment"];
  BOOST_TEST((assessment["delay_ns"] == 17 * millisecond && assessment["tolerates_jitter"] == true));
  BOOST_TEST(check_against_bounds(run, "cpus", "tasks").second == 2);
}

BOOST_AUTO_TEST_CASE(a_timers_job_obeys_the_cpus_on_miss) {
  const auto under = [](const char* policy, const char* wcet) {
    return Run(under_pid(), {on_a_timer, hog(wcet), allow_misses, fmt::format("cpus.ecu.on_miss={}", policy)});
  };
  // Of every four jobs one misses: it never starts, or is cut off, or costs the next its release.
  BOOST_TEST(under("abort", "14 ms").total("/loops/a/executions") == 150);
  BOOST_TEST(under("abort", "8 ms").total("/loops/a/executions") == 150);
  const Run skipping = under("skip_next", "8 ms");
  BOOST_TEST((skipping.total("/loops/a/executions") == 150 && skipping.total("/cpus/ecu/tasks/a/skipped") == 50));
  BOOST_TEST(Run(skipping.folder / "scenario.json").total("/loops/a/executions") == 150);
  BOOST_TEST(mentions(under("abort", "40 ms").out, "no new input reached the actuator"));
}

BOOST_AUTO_TEST_CASE(sensor_and_actuator_take_their_time_and_a_late_result_is_applied) {
  const Run run(under_pid(), {"loops.a.platform={cpu: ecu, sensor_time: 2 ms, actuator_time: 21 ms}"});
  const std::vector<CsvRow> rows = run.table("a.executions.csv");
  BOOST_TEST(rows.size() == 198U);
  for (const CsvRow& row : rows)
    BOOST_TEST(row.integer("actuate_ns") == row.integer("k") * 10 * millisecond + 26 * millisecond);
  BOOST_TEST(run.json("design.json")["loops"]["a"]["assessment"]["delay_ns"] == 26 * millisecond);
  const Run predicting(paper_pendulum(), {"loops.pendulum.platform={sensor_time: 1 ms, actuator_time: 2 ms}"});
  BOOST_TEST((predicting.status == 0 && predicting.total("/loops/pendulum/worst_delay_ns") == 3e6), predicting.out);
}

BOOST_AUTO_TEST_CASE(a_sensor_that_takes_several_periods_samples_in_each) {
  for (const char* platform : {"", ", cpu: ecu, bus: can0", ", cpu: ecu, bus: can0, trigger: timer"}) {
    const Run run(under_pid(), {fmt::format("loops.a.platform={{sensor_time: 39.9 ms{}}}", platform)});
    const std::vector<CsvRow> rows = run.table("a.executions.csv");
    BOOST_TEST(rows.size() >= 195U);
    for (std::size_t k = 1; k < rows.size(); ++k)
      BOOST_TEST(rows[k].integer("sample_ns") - rows[k - 1].integer("sample_ns") == 10 * millisecond);
    BOOST_TEST(run.total("/loops/a/worst_delay_ns") <=
               run.json("design.json")["loops"]["a"]["delay_bound_ns"].get<double>());
  }
  BOOST_TEST(mentions(program({"design", under_pid(), "--set", "loops.a.platform.sensor_time=3s"}).err,
                      "limit of 200 periods"));
}

BOOST_AUTO_TEST_CASE(a_timer_has_no_bound_where_a_sample_can_wait_a_period_for_the_bus) {
  const Run run(under_pid(),
                {on_a_timer, "loops.a.platform.bus=can0",
                 "buses.can0={protocol: can_fd, bitrate: 125 kbit/s, data_bitrate: 125 kbit/s}",
                 "buses.can0.messages={a1: {id: 1, bytes: 64, period: 1 s}, a2: {id: 2, bytes: 64, period: 1 s}}"});
  const Json found = run.json("design.json")["loops"]["a"];
  BOOST_TEST(found["delay_bound_ns"].is_null());
  BOOST_TEST(mentions(found.dump(), "bus can0: an answer can take longer than the period"));
}

BOOST_AUTO_TEST_CASE(a_remote_sensor_samples_just_before_the_timer) {
  const Run run(under_pid(), {on_a_timer, "loops.a.platform.bus=can0", "loops.a.platform.sensor_time=1ms"});
  const Json delay = run.json("design.json")["loops"]["a"];
  for (const CsvRow& row : run.table("a.executions.csv")) {
    BOOST_TEST(row.integer("release_ns") == (row.integer("k") + 1) * 10 * millisecond);
    BOOST_TEST(row.integer("release_ns") - row.integer("sample_ns") ==
               millisecond + delay["delay_stages_ns"]["sample_bus"].get<Nanoseconds>());
  }
  BOOST_TEST(run.total("/loops/a/worst_delay_ns") <= delay["delay_bound_ns"].get<double>());
}

BOOST_AUTO_TEST_CASE(the_margins_are_where_a_run_starts_to_grow) {
  const Words longer{"duration=60s", "loops.a.reference=[{value: 1}]", "loops.a.platform={actuator_time: 5 ms}"};
  const Json found = Run(under_pid(), longer, "none").json("design.json")["loops"]["a"]["assessment"];
  for (const double share : {0.97, 1.03}) {
    const Nanoseconds delay = 5 * millisecond + std::llround(share * found["delay_margin_ns"].get<double>());
    for (const std::string& change :
         {fmt::format("loops.a.plant.num=[{}]", 10 * share * found["gain_margin"].get<double>()),
          "loops.a.platform.actuator_time=" + format_time(delay)}) {
      const Run run(under_pid(), {longer[0], longer[1], longer[2], change}, "none");
      BOOST_TEST(run.status == (share < 1 ? 0 : 1), change << run.out);
      BOOST_TEST(run.json("design.json")["holds"] == (share < 1), change);
    }
  }
}

BOOST_AUTO_TEST_CASE(find_bisects_to_the_limit_that_the_periods_give) {
  // The job of 3 ms must end within 10 ms, so the hog may take 7 ms.
  const fs::path folder = scratch("find");
  const Words command{"sweep", under_pid(),
                      "-o",    folder,
                      "--set", on_a_timer,
                      "--set", hog("1 ms"),
                      "--set", "loops.a.reference=null",
                      "--set", "loops.a.plant.x0=[1, 0]",
                      "--find"};
  const auto find = [&](const Words& more) {
    Words words = command;
    words.insert(words.end(), more.begin(), more.end());
    return program(words);
  };
  const Outcome found = find({"cpus.ecu.tasks.hog.wcet=100us..0.03", "--vary", "seed=1..2"});
  BOOST_TEST(found.status == 0, found.err);
  std::int64_t passing = 0;
  std::int64_t failing = never;
  for (const CsvRow& row : read_csv(folder / "results.csv")) {
    const Nanoseconds wcet = parse_time(row["cpus.ecu.tasks.hog.wcet"]);
    BOOST_TEST((row["passed"] == "true") == (wcet <= 7 * millisecond));
    BOOST_TEST(Json::parse(slurp(folder / row["folder"] /
                                 "summary.json"))["cpus"]["ecu"]["tasks"]["hog"]["worst_response_ns"] == wcet);
    BOOST_TEST(wcet >= passing);
    (row["passed"] == "true" ? passing : failing) = row["passed"] == "true" ? wcet : std::min(failing, wcet);
  }
  BOOST_TEST(failing - passing <= 71 * microsecond);
  BOOST_TEST(
      mentions(found.out, fmt::format("passes at {} and fails at {}.", format_time(passing), format_time(failing))));
  BOOST_TEST(mentions(slurp(folder / "sweep.html"), "<option>loops.a.peaks.angle</option>"));

  BOOST_TEST(mentions(find({"cpus.ecu.tasks.hog.priority=0..9"}).err, "it holds a sweep of a different"));
  BOOST_TEST(
      mentions(find({"cpus.ecu.tasks.hog.priority=0..9", "--restart", "--set", "cpus.ecu.tasks.hog.wcet=9ms"}).out,
               "passes at 2 and fails at 1."));
  BOOST_TEST(find({"cpus.ecu.tasks.hog.wcet=8ms..9ms", "--restart"}).status == 1);
  for (const char* wrong : {"seed=3..1", "seed=1", "cpus.ecu.clock=1ms..1GHz", "cpus.ecu.clok=1..2"})
    BOOST_TEST(find({wrong, "--restart"}).status == 2, wrong);
}

BOOST_AUTO_TEST_CASE(a_slow_sensor_costs_its_own_time_and_fails_nothing) {
  const fs::path scenario = scratch_file("slow.yaml", R"(duration: 1 s
loops:
  a:
    plant: {A: -1, B: 1, noise: {std: 1e-6}}
    reference: [{value: 1}]
    controller: {pid: {kp: 1}, intervals: [26 ms], latency: 0 s}
    platform: {cpu: ecu, trigger: timer, on_miss: abort, sensor_time: 119 ms}
cpus: {ecu: {}}
)");
  // Each sample arrives at the very instant of a release, which is also the deadline of the job before.
  BOOST_TEST(Run(scenario).total("/loops/a/worst_delay_ns") == 119e6 + 1);
  // One run ends before the first input, and in the other the state has hardly moved by half-time.
  for (const char* duration : {"duration=100 ms", "duration=316 ms"})
    BOOST_TEST(Run(scenario, {duration}).status == 0, duration);
}

BOOST_AUTO_TEST_SUITE_END()
