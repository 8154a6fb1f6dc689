#include "support/program.hpp"

#include <attensim/core/time.hpp>

#include <fmt/format.h>

using namespace attensim;
using namespace attensim::test;

namespace {

/// Each node is on a bus of its own. With u = -x held for 100 ms, x falls by a tenth.
fs::path across_gateways() {
  return scratch_file("spread.yaml", R"(duration: 3 s
loops:
  a:
    plant: {A: 0, B: 1, x0: 1}
    controller: {law: periodic, alpha: 0.5, K: -1, intervals: [100 ms]}
    platform: {bus: middle, sensor_bus: in, actuator_bus: out, encoding: float64, delay_budget: 20 ms, watchdog: 25 ms}
buses:
  in: {protocol: can_fd}
  middle: {protocol: on_chip, clock: 1 MHz}
  out: {protocol: can_fd}
gateways:
  left: {buses: [in, middle], delay: 1 ms}
  right: {buses: [middle, out], delay: 2 ms}
)");
}

/// The law predicts the state from the input that it takes for held, so this holds only if that was the true one.
void check_inputs_suit_the_state(const Run& run) {
  for (const CsvRow& row : run.table("a.executions.csv"))
    BOOST_TEST(std::abs(row.real("u1") + row.real("x1")) <= 1e-9 * std::abs(row.real("x1")), "input " << row["k"]);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(spread_loops)

BOOST_AUTO_TEST_CASE(a_frame_crosses_each_gateway_in_its_time) {
  const Run run(across_gateways());
  BOOST_TEST((run.status == 0 && run.json("design.json")["holds"] == true && run.total("/loops/a/executions") == 30),
             run.out);
  check_inputs_suit_the_state(run);
  std::map<std::string, std::vector<CsvRow>> rows;
  for (const CsvRow& row : run.table("frames.csv")) rows[row["message"]].push_back(row);
  const std::vector<CsvRow>& echoes = rows["a.echo.0"];
  BOOST_TEST((echoes.at(0)["bus"] == "out" && echoes.at(1)["bus"] == "middle" && echoes.at(2)["bus"] == "in"));
  BOOST_TEST(echoes[1].integer("queued_ns") == echoes[0].integer("end_ns") + 2 * millisecond);
  BOOST_TEST(echoes[2].integer("queued_ns") == echoes[1].integer("end_ns") + millisecond);
  BOOST_TEST(echoes[2]["data"] == rows["a.command.0"].at(0)["data"]);
  BOOST_TEST(echoes[2].integer("end_ns") <= run.json("design.json")["loops"]["a"]["delay_bound_ns"].get<Nanoseconds>());
}

BOOST_AUTO_TEST_CASE(no_loss_on_any_bus_has_an_input_applied_for_another_than_is_held) {
  const Run without_an_echo(across_gateways(), {"buses.in.drop=[{id: 0x102, nth: 3}]"});
  BOOST_TEST((without_an_echo.total("/loops/a/executions") == 30 && without_an_echo.total("/loops/a/discarded") == 1),
             without_an_echo.out);
  check_inputs_suit_the_state(without_an_echo);
  for (int seed = 1; seed <= 10; ++seed) {
    const Run run(across_gateways(),
                  {fmt::format("seed={}", seed), "duration=10s", "buses.in.loss=10%", "buses.middle.loss=10%",
                   "buses.out.loss=10%", seed % 2 == 0 ? "buses.out.protocol=can" : "buses.in.protocol=tdma"});
    check_inputs_suit_the_state(run);
    BOOST_TEST((run.total("/loops/a/executions") > 30 && run.total("/loops/a/discarded") > 0), run.out);
  }
}

BOOST_AUTO_TEST_CASE(it_recovers_when_echoes_are_lost_until_the_tags_repeat) {
  Json drops;
  for (int nth = 3; nth < 300; ++nth) drops.push_back({{"id", 0x102}, {"nth", nth}});
  const Run run(across_gateways(), {"duration=10s", "buses.in.drop=" + drops.dump()});
  check_inputs_suit_the_state(run);
  BOOST_TEST((run.total("/loops/a/discarded") == 297 &&
              run.table("a.executions.csv").back().integer("actuate_ns") > 9 * second));
}

BOOST_AUTO_TEST_CASE(a_set_point_wakes_a_sensor_beyond_a_gateway_and_a_pid_needs_no_echo) {
  const Words step{"loops.a.reference=[{at: 0 s, value: 1}, {at: 1234 ms, value: 2}]",
                   "loops.a.platform.delay_budget=auto", "loops.a.platform.watchdog=null", "duration=6s"};
  const Run woken(across_gateways(),
                  {step[0], step[1], step[2], step[3], "loops.a.controller={alpha: 2, intervals: [100 ms]}"});
  const std::vector<CsvRow> rows = woken.table("a.executions.csv");
  BOOST_TEST(
      (woken.status == 0 && rows.at(13)["status"] == "woken" && rows[13].integer("sample_ns") < 1236 * millisecond),
      woken.out);
  const Run pid(across_gateways(),
                {step[0], step[1], step[2], step[3], "loops.a.controller={pid: {kp: 5}, intervals: [10 ms]}"});
  BOOST_TEST((pid.status == 0 && !mentions(slurp(pid.folder / "frames.csv"), "echo")), pid.out);
}

BOOST_AUTO_TEST_CASE(a_sensor_samples_by_its_own_clock_and_inputs_stay_near_their_instants) {
  const Run run(across_gateways(), {"duration=100s", "loops.a.platform.drift={sensor: 1000 ppm, actuator: -0.05%}"});
  BOOST_TEST((run.status == 0 && run.json("design.json")["holds"] == true), run.out);
  Nanoseconds furthest = 0;
  for (const CsvRow& row : run.table("a.executions.csv")) {
    BOOST_TEST(std::abs(row.real("sample_ns") - row.real("k") * 1e8 / 1.001) <= 1 + row.real("k"));
    furthest = std::max(furthest, std::abs(row.integer("actuate_ns") - row.integer("sample_ns") - 20 * millisecond));
  }
  // Offsets are up to 10 ms old, and the actuator holds an input back for up to 20 ms more.
  BOOST_TEST((furthest > 10 * microsecond && furthest <= 10 * microsecond + 15 * microsecond));
}

BOOST_AUTO_TEST_CASE(a_proven_loop_stays_proven_with_clocks_that_drift) {
  for (const char* name : {"reactor-mac-can", "reactor-aac-can", "reactor-robust"}) {
    const Run run(example(name), {of_platform("drift={sensor: 100 ppm, actuator: -100 ppm}"), "duration=30s"});
    const Json design = run.json("design.json")["loops"]["reactor"];
    BOOST_REQUIRE_MESSAGE(run.status == 0 && design["holds"] == true, name << run.out << design["verdict"]);
    const Json controller = run.json("scenario.json")["loops"]["reactor"]["controller"];
    BOOST_TEST(
        gain_reached(run, "reactor", controller["law"] == "aac" ? controller["rates"][0] : controller["alpha"]) <=
        design["gain_from_start"].get<double>());
  }
  const Outcome hopeless =
      program({"design", example("reactor-mac-can"), "--set", of_platform("drift={sensor: 2%, sync: 100 ms}")});
  BOOST_TEST((hopeless.status == 1 && mentions(hopeless.out, "The link that breaks it is the drift of its clocks")),
             hopeless.out);
}

BOOST_AUTO_TEST_SUITE_END()
