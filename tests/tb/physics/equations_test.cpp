#include "support/program.hpp"

#include <attensim/core/time.hpp>

#include <fmt/format.h>

#include <numbers>

using namespace attensim;
using namespace attensim::test;

namespace {

fs::path upright_pendulum() {
  return scratch_file("pendulum.yaml", R"(duration: 6 s
loops:
  a:
    plant:
      inputs: [torque]
      parameters: {g: 9.81, friction: 0.1}
      equations: {angle: spin, spin: g * sin(angle) - friction * spin + torque}
      x0: [0.5, 0]
    controller: {alpha: 2, intervals: [20.3 ms, 40.6 ms]}
)");
}

/// Water that runs in at `flow`, and out by Torricelli's law. Its controller does nothing.
fs::path draining_tank() {
  return scratch_file("tank.yaml", R"(duration: 1.5 s
loops:
  a:
    plant: {inputs: [flow], equations: {level: flow - sqrt(level)}, x0: [1]}
    controller: {system: {D: [0]}, intervals: [10.3 ms]}
)");
}

Outcome design_with(const fs::path& scenario, const Words& overrides) {
  Words words{"design", scenario, "--json"};
  for (const std::string& assignment : overrides) words.insert(words.end(), {"--set", "loops.a." + assignment});
  return program(words);
}

Json linearisation_of(const fs::path& scenario, const Words& overrides) {
  const Outcome outcome = design_with(scenario, overrides);
  BOOST_REQUIRE_MESSAGE(outcome.status <= 1, outcome.err);
  return Json::parse(outcome.out)["loops"]["a"]["linearisation"];
}

bool is_near(const Json& found, double expected) { return std::abs(found.get<double>() - expected) < 1e-7; }

}  // namespace

BOOST_AUTO_TEST_SUITE(plant_equations)

BOOST_AUTO_TEST_CASE(a_pendulum_settles_along_the_path_that_scipy_finds) {
  const Run run(upright_pendulum());
  BOOST_TEST((run.status == 0 && run.total("/loops/a/final_state") < 1e-4), run.out);
  const Outcome replayed = execute({"/usr/bin/python3", source_path("tests/tb/physics/replay.py"), run.folder});
  BOOST_REQUIRE_MESSAGE(replayed.status == 0, replayed.err);
  BOOST_TEST(std::stod(replayed.out) < 1e-9);
  BOOST_TEST(mentions(run.json("design.json")["loops"]["a"]["verdict"], "That is for the linearisation at the origin"));
  BOOST_TEST(slurp(Run(run.folder / "scenario.json").folder / "a.states.csv") == slurp(run.folder / "a.states.csv"));
  BOOST_TEST(Run(upright_pendulum(), {}, "none").json("summary.json") == run.json("summary.json"));
}

BOOST_AUTO_TEST_CASE(partial_steps_and_every_function_give_the_closed_form) {
  for (const CsvRow& row : Run(draining_tank()).table("a.states.csv"))
    BOOST_TEST(std::abs(row.real("x1") - std::pow(1 - row.real("time_ns") / 2e9, 2)) < 1e-10);
  const std::vector<std::pair<const char*, double>> values{
      {"-2^2 + 2**3^2 / 512", -3},
      {"log(exp(2)) + log10(1e3) + ln(1)", 5},
      {"atan2(1, -1) + asin(1) + acos(1) + atan(1)", 1.5 * std::numbers::pi},
      {"cosh(1)^2 - sinh(1)^2 + tanh(0) + tan(pi / 4) + cos (pi)", 1},
      {"min(1, 2) + max(3, 4) * sign(-5) + abs(-6)", 3},
      {"floor(1.5) + ceil(1.5) + round(1.4) + mod(-1, 3)", 6},
      {"hypot(3, 4) + pow(2, 3) + (1 > 2 ? sqrt(-1) : 1)", 14},
      {"3 * t^2", 2.25}};
  for (const auto& [text, mean] : values) {
    const Run run(draining_tank(), {fmt::format("loops.a.plant.equations.level=\"{} + flow\"", text)});
    BOOST_TEST(std::abs(run.table("a.states.csv").back().real("x1") - 1 - 1.5 * mean) < 1e-9, text);
  }
}

BOOST_AUTO_TEST_CASE(a_typing_error_is_shown_at_its_place) {
  const std::vector<std::pair<const char*, const char*>> faults{
      {"g * sin(angel)", "at column 9, 'angel' is not known; did you mean 'angle'?\n  g * sin(angel)\n          ^"},
      {"sine(angle)", "at column 1, 'sine' is not known; did you mean 'sin'?"},
      {"g * (angle", "missing parenthesis"},
      {"g * * angle", "at column 5"},
      {"spin = torque", "give the right-hand side alone"},
      {"9,81 * angle", "the decimal mark is a point"}};
  for (const auto& [text, message] : faults) {
    const Outcome outcome = design_with(upright_pendulum(), {fmt::format("plant.equations.spin=\"{}\"", text)});
    BOOST_TEST((outcome.status == 2 && mentions(outcome.err, "plant.equations.spin")), outcome.err);
    BOOST_TEST(mentions(outcome.err, message));
  }
  const auto fault = [](const Words& overrides) { return design_with(upright_pendulum(), overrides).err; };
  BOOST_TEST(mentions(fault({"plant.states=[angle, spin, heat]"}), "state heat has no equation"));
  BOOST_TEST(mentions(fault({"plant.states=[angle]", "plant.equations.spin=2 * spin"}), "spin uses spin"));
  BOOST_TEST(mentions(fault({"plant.outputs={load: torque}"}), "no output can follow an input at once"));
}

BOOST_AUTO_TEST_CASE(a_value_outside_a_domain_ends_the_run_and_names_the_equation) {
  const Run run(draining_tank(), {"loops.a.plant.equations.level=\"flow - 1 + 0 * min(1, log(level))\""});
  BOOST_TEST((run.status == 1 && std::abs(run.total("/simulated_ns") - 1e9) < 2e7), run.out);
  BOOST_TEST(mentions(run.out, "the equation of level has no value, as log("));
  for (const char* start : {"x0=[0]", "disturbance.kicks=[{at: 0.5 s, dx: -9}]"}) {
    const Run unmeasured(draining_tank(),
                         {"loops.a.plant.equations.level=flow + 9", "loops.a.plant.outputs={pH: -log10(level)}",
                          fmt::format("loops.a.plant.{}", start)});
    BOOST_TEST((unmeasured.status == 1 && mentions(unmeasured.out, "pH has no value")), start);
  }
}

BOOST_AUTO_TEST_CASE(a_step_that_is_too_long_gets_a_warning) {
  const auto warnings = [](const std::string& step) {
    return Run(draining_tank(), {"loops.a.plant.equations.level=flow - 900 * level", "loops.a.plant.step=" + step}).out;
  };
  BOOST_TEST(mentions(warnings("1ms"), "a 'step' of 1 ms is too long for the plant"));
  BOOST_TEST(!mentions(warnings("100us"), "too long"));
}

BOOST_AUTO_TEST_CASE(the_operating_point_is_found_or_checked) {
  const Json tank = linearisation_of(draining_tank(), {"reference=[{value: 4}]"});
  BOOST_TEST((is_near(tank["u"][0], 2) && is_near(tank["A"][0][0], -0.25) && is_near(tank["B"][0][0], 1)), tank);
  BOOST_TEST(is_near(linearisation_of(draining_tank(), {"plant.operating_point={u: [3]}"})["x"][0], 9));
  const Json hanging = linearisation_of(upright_pendulum(), {"plant.operating_point={x: [3.1416, 0], u: [0]}"});
  BOOST_TEST((is_near(hanging["x"][0], std::numbers::pi) || is_near(hanging["u"][0], -9.81 * std::sin(3.1416))),
             hanging);
  BOOST_TEST(is_near(hanging["A"][1][0], -9.81), hanging);
  BOOST_TEST(mentions(design_with(upright_pendulum(), {"plant.operating_point={x: [1, 0], u: [0]}"}).err,
                      "the derivative of spin is 8.25483. It does at angle = 1, torque = -8.25483"));

  const Run leaning(upright_pendulum(), {"loops.a.plant.operating_point={x: [1, 0]}"});
  const CsvRow last = leaning.table("a.states.csv").back();
  BOOST_TEST((leaning.status == 0 && std::abs(last.real("x1") - 1) < 1e-4), leaning.out);
  BOOST_TEST(last.real("u1") == -9.81 * std::sin(1), boost::test_tools::tolerance(1e-3));
}

// From a cold start, the reaction is too slow to show in the temperature.
BOOST_AUTO_TEST_CASE(a_state_that_shows_only_at_the_operating_point_is_in_the_model) {
  const fs::path reactor = scratch_file("reactor.yaml", R"(duration: 1 s
loops:
  a:
    plant:
      inputs: [jacket]
      states: [fuel, heat]
      equations:
        burn: fuel * exp(25 - 8750 / heat)
        fuel: 1 - fuel - burn
        heat: 350 - heat + 200 * burn + 2 * (jacket - heat)
      outputs: [heat]
      x0: [1, 25]
    reference: [{value: 350}]
    controller: {pid: {kp: 5}, intervals: [10 ms]}
)");
  const Json found = linearisation_of(reactor, {});
  BOOST_TEST((is_near(found["x"][0], 0.5) && is_near(found["u"][0], 300) && is_near(found["A"][1][0], 200)), found);
  BOOST_TEST(mentions(program({"design", reactor}).out, "if the controller brings it there"));
}

BOOST_AUTO_TEST_CASE(a_search_tells_a_scenario_that_is_refused_from_a_run_that_fails) {
  const Outcome found = program({"sweep", upright_pendulum(), "-o", scratch("find"), "--set",
                                 "loops.a.plant.operating_point={x: [1, 0], u: [-8.25483]}", "--find",
                                 "loops.a.plant.parameters.g=9.81..10.2"});
  BOOST_TEST((mentions(found.out, "passes at 9.81 and cannot be run at") && mentions(found.out, "does not rest there")),
             found.out);
}

BOOST_AUTO_TEST_CASE(a_run_fails_where_the_linear_design_does_not_reach) {
  // 5 N m hold the pendulum up to asin(5 / 9.81) = 0.535 rad, and beyond that it falls.
  const auto from = [](const char* angle) {
    return Run(upright_pendulum(), {"loops.a.plant.saturation=5", fmt::format("loops.a.plant.x0.0={}", angle)}, "none");
  };
  BOOST_TEST(from("0.1").status == 0);
  BOOST_TEST(from("0.54").status == 1);
  const Run stuck(upright_pendulum(), {"loops.a.plant.equations.spin='angle > 0.3 ? -spin : g * angle + torque'"});
  BOOST_TEST(mentions(stuck.out, "the plant does not come to rest"));
}

BOOST_AUTO_TEST_CASE(both_limits_of_an_input_or_a_bound_count_from_zero_and_not_from_the_operating_point) {
  // It rests at 100 degrees under 800 W, and at 50 under 300 W, which is further from there than 1000 W is.
  const fs::path oven = scratch_file("oven.yaml", R"(duration: 2 h
loops:
  a:
    plant: {inputs: [power], equations: {heat: (power - 10 * (heat - 20)) / 6000}, x0: [20], saturation: 1000, step: 5 s, uncertainty: 0}
    reference: [{value: 100}, {at: 1 h, value: 50}]
    controller: {law: sampled}
requirements: {overshoot: 5%, settling_time: 30 min, bounds: {heat: 110}}
)");
  const Run run(oven);
  BOOST_TEST((run.status == 0 && run.json("design.json")["holds"] == true), run.out);
  BOOST_TEST(mentions(run.out, "peak state 80 from the operating point"));
  BOOST_TEST(mentions(program({"design", oven, "--set", "loops.a.reference.1.value=130"}).out,
                      "holding it takes power = 1100, and the saturation is 1000."));
}

BOOST_AUTO_TEST_SUITE_END()
