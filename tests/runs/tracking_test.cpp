#include "support/program.hpp"

#include <attensim/core/random.hpp>
#include <attensim/core/time.hpp>
#include <attensim/io/text.hpp>
#include <attensim/report/page.hpp>

#include <fmt/format.h>

#include <numbers>

using namespace attensim;
using namespace attensim::test;

namespace {

/// A tank whose level is to rise, and which then springs a leak. One state makes it quick to design.
fs::path tank() {
  return scratch_file("tank.yaml", R"(duration: 60 s
loops:
  tank:
    plant:
      {outputs: [level], inputs: [flow], num: [2], den: [10, 1], step: 10 ms, uncertainty: 5%,
       disturbance: {loads: [{at: 20 s, du: [-0.5]}]}}
    reference: [{at: 0 s, value: {level: 2}}, {at: 41.234 s, value: {level: 1}}]
requirements: {overshoot: 10%, settling_time: 5 s, steady_error: 1%}
buses: {can0: {}}
)");
}

/// Two states, of which the first is measured.
fs::path cart(const std::string& more = "") {
  return scratch_file("cart.yaml", fmt::format(R"(duration: 20 s
loops:
  cart:
    plant: {{states: [position, speed], A: [[0, 1], [0, -1]], B: [0, 1], C: [[1, 0]], outputs: [position], step: 10 ms}}
    reference: [{{at: 0 s, value: {{position: 1}}}}]
    controller: {{alpha: 1{}}}
)",
                                               more));
}

Outcome design(const fs::path& scenario, const Words& overrides) {
  Words words{"design", scenario};
  for (const std::string& assignment : overrides) words.insert(words.end(), {"--set", assignment});
  return program(words);
}

/// Runs what was designed on plants at corners of its uncertainty.
void check_corners(const Run& nominal, int count) {
  Json scenario = nominal.json("scenario.json");
  Json& plant = scenario["loops"].front()["plant"];
  const Json model{{"A", plant["A"]}, {"B", plant["B"]}};
  plant["model"] = model;
  RandomStream random(1, "corners");
  for (int corner = 0; corner < count; ++corner) {
    for (const char* matrix : {"A", "B"}) {
      plant[matrix] = model[matrix];
      for (Json& row : plant[matrix]) {
        for (Json& entry : row)
          entry = entry.get<double>() * (1 + (random.uniform() < 0.5 ? -1 : 1) * plant["uncertainty"].get<double>());
      }
    }
    const Run run(scratch_file("corner.json", scenario.dump()), {}, "none");
    BOOST_TEST(run.status == 0, plant.dump() << run.out);
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(tracking)

BOOST_AUTO_TEST_CASE(requirements_alone_give_a_controller_that_meets_them_at_corners) {
  const Run run(tank());
  BOOST_TEST((run.status == 0 && run.err.empty()), run.out << run.err);
  // One input can settle a lag in one hold, so the period is of the order of the settling time.
  BOOST_TEST(run.total("/loops/tank/mean_interval_ns") > 2e9);
  const Json steps = run.json("summary.json")["loops"]["tank"]["steps"];
  BOOST_TEST((steps.size() == 2 && steps[1]["at_ns"] == 41'234'000'000 && steps[1]["output"] == "level" &&
              steps[1]["target"] == 1));
  const std::vector<CsvRow> states = run.table("tank.states.csv");
  BOOST_TEST((states.back()["r1"] == "1" && states.back()["y1"] == states.back()["x1"]));
  // At rest 2 (u - 0.5) = 1.
  BOOST_TEST(states.back().real("u1") == 1, boost::test_tools::tolerance(0.01));
  const Json design = run.json("design.json")["loops"]["tank"];
  BOOST_TEST(mentions(design["verdict"], "meets its requirements in trials on the model, all 4 corners of 5%"));
  BOOST_TEST(mentions(design["advice"].dump(), "Proven, for every plant within 5% of the model: it comes to rest"));
  check_corners(run, 6);
  const Run again(run.folder / "scenario.json");
  BOOST_TEST(slurp(again.folder / "tank.executions.csv") == slurp(run.folder / "tank.executions.csv"));
}

BOOST_AUTO_TEST_CASE(a_new_reference_wakes_the_loop_even_if_frames_are_lost) {
  const auto woken_at = [](const Run& run) {
    for (const CsvRow& row : run.table("tank.executions.csv")) {
      if (row.integer("sample_ns") >= 41'234'000'000) return row.integer("sample_ns") - 41'234'000'000;
    }
    return never;
  };
  BOOST_TEST(woken_at(Run(tank())) == 0);
  const Run on_can(tank(), {"loops.tank.platform.bus=can0"});
  BOOST_TEST((woken_at(on_can) > 100 * microsecond && woken_at(on_can) < 140 * microsecond));  // a frame of one byte
  const Run lossy(on_can.folder / "scenario.json", {"buses.can0.drop=[{id: 0x103, nth: 1}, {id: 0x102, nth: 2}]"});
  BOOST_TEST((lossy.status == 0 && lossy.total("/buses/can0/messages/tank.wake.0/lost") == 1), lossy.out);
  BOOST_TEST(woken_at(lossy) < 20 * millisecond);
  BOOST_TEST(check_against_bounds(on_can, "buses", "messages").first == 4);
}

BOOST_AUTO_TEST_CASE(what_cannot_be_met_is_named_with_how_near_it_came) {
  // At most 3 units of flow fill the tank as 6 (1 - exp(-t / 10)), which is at 1.96 after 3.95 s.
  const Outcome found = design(
      tank(), {"loops.tank.plant.saturation=3", "requirements.settling_time=2s", "loops.tank.plant.uncertainty=0"});
  BOOST_TEST(found.status == 1);
  BOOST_TEST(mentions(found.out, "misses its requirements, at worst with settling_time 3.96 s against 2 s"));
}

BOOST_AUTO_TEST_CASE(obstacles_get_advice) {
  BOOST_TEST(mentions(design(cart(), {"loops.cart.plant.C=[[0, 1]]"}).out,
                      "mode at 0 is undetectable: no output shows it, and it does not decay. Measuring position too"));
  const Words both{"loops.cart.plant.C=null", "loops.cart.plant.outputs=null"};
  BOOST_TEST(
      mentions(design(cart(), {both[0], both[1], "loops.cart.reference.0.value={speed: 1}"}).out,
               "speed = 1 at 0 s is unreachable: under every constant input, the plant rests only with speed = 0"));
  BOOST_TEST(mentions(design(tank(), {"loops.tank.plant.saturation=1.2"}).out,
                      "unreachable from 20 s on: holding it takes flow = 1.5, and the saturation is 1.2"));
}

BOOST_AUTO_TEST_CASE(every_law_that_can_have_an_observer_settles_under_a_load) {
  for (const char* law : {"mac, method: paper", "aac, method: paper", "periodic", "self_triggered"}) {
    const Run run(cart(fmt::format(", solver: dense, law: {}", law)),
                  {"loops.cart.plant.disturbance.loads=[{at: 5 s, du: [1]}]", "loops.cart.plant.model.B=[0, 1.02]",
                   "requirements.steady_error=0.1%"});
    BOOST_TEST(run.status == 0, law << run.out);
    BOOST_TEST(
        mentions(run.json("design.json")["loops"]["cart"]["advice"].dump(), "Nothing is proven with this observer"));
  }
  BOOST_TEST(mentions(design(cart(", law: event_triggered"), {}).err, "has the sensor watch the whole state"));
  for (const char* law : {"aac", "sampled"}) {
    const Run run(tank(), {fmt::format("loops.tank.controller.law={}", law)});
    BOOST_TEST((run.status == 0 && run.err.empty()), law << run.out << run.err);
  }
}

BOOST_AUTO_TEST_CASE(a_broken_requirement_fails_the_run_and_says_which) {
  const Run loose(tank(), {"requirements={overshoot: 60%, settling_time: 15 s}"});
  const auto failure = [&](const std::string& requirements) {
    return Run(loose.folder / "scenario.json", {"requirements=" + requirements}).out;
  };
  BOOST_TEST(mentions(failure("{settling_time: 1 s}"), "loop tank: in the step of level to 2, settling_time is"));
  BOOST_TEST(mentions(failure("{rise_time: 1 s}"), "rise_time is"));
  BOOST_TEST(mentions(failure("{overshoot: 99%, bounds: {flow: 1, level: 9}}"), "|flow| reaches"));
  BOOST_TEST(mentions(failure("{steady_error: 0%}"), "steady_error of level is"));
}

BOOST_AUTO_TEST_CASE(nodes_may_take_longer_than_a_time_stamp_spans) {
  const Run run(
      tank(), {"duration=1h", "loops.tank.plant={outputs: [level], num: [2], den: [200, 1], step: 1 s, uncertainty: 0}",
               "loops.tank.reference=[{value: 2}]", "requirements={overshoot: 10%, settling_time: 5 min}",
               "loops.tank.platform={sensor_time: 5 s, actuator_time: 6 s}"});
  BOOST_TEST(run.status == 0, run.out);
  for (const CsvRow& row : run.table("tank.executions.csv"))
    BOOST_TEST(row.integer("actuate_ns") - row.integer("sample_ns") == 11 * second);
}

BOOST_AUTO_TEST_CASE(step_requirements_without_a_step_get_a_warning) {
  const Run run(tank(),
                {"loops.tank.reference=[{at: 90 s, value: 2}]", "loops.tank.controller={pid: {}, intervals: 1 s}"});
  BOOST_TEST(mentions(run.out, "no step was judged"));
}

BOOST_AUTO_TEST_CASE(every_form_of_a_plant_gives_the_same_model) {
  const auto plant_of = [](const std::string& plant) {
    const std::string text = fmt::format(
        "{{duration: 1 s, loops: {{a: {{plant: {{{}, x0: [1]}}, controller: {{pid: {{kp: 1}}, intervals: [0.1]}}}}}}}}",
        plant);
    return Run(scratch_file("form.yaml", text), {}, "none").json("scenario.json")["loops"]["a"]["plant"];
  };
  const double pole = std::exp(-0.2);
  for (const std::string& form :
       {std::string("A: -2, B: 3"), std::string("E: 4, A: -8, B: 12"), std::string("num: 6, den: [2, 4]"),
        fmt::format("dt: 100 ms, A: {}, B: {}, D: 0", pole, 1.5 * (1 - pole)),
        fmt::format("dt: 0.1, num: {}, den: [1, {}]", 1.5 * (1 - pole), -pole)}) {
    const Json plant = plant_of(form);
    BOOST_TEST(std::abs(plant["A"][0][0].get<double>() + 2) + std::abs(plant["B"][0][0].get<double>() - 3) < 1e-12,
               form);
    BOOST_TEST(!(plant.contains("dt") || plant.contains("E") || plant.contains("num") || plant.contains("D")));
  }
  BOOST_TEST(plant_of("num: 6, den: [2, 4], model: {den: [2, 5]}")["model"]["A"][0][0] == -2.5);
  const Run mistaken(paper_pendulum(), {"loops.pendulum.plant={A: [[1, 0.1], [0, 1]], B: [0, 0.1], x0: [1, 0]}"},
                     "none");
  BOOST_TEST(mentions(mistaken.json("summary.json")["warnings"].dump(), "A looks like that of a discrete model"));
}

BOOST_AUTO_TEST_CASE(bad_input_names_its_place_and_cause) {
  for (const auto& [assignment, message] : std::vector<std::pair<std::string, std::string>>{
           {"loops.cart.plant.E=[[1, 0], [0, 0]]", "plant.E: E is singular"},
           {"loops.cart.plant.dt=1s", "plant.dt: this discrete model has no continuous equivalent"},
           {"loops.cart.plant.D=1", "plant.D: it must be zero"},
           {"loops.cart.plant.num=[1]", "plant.A: the model is already given by num and den"},
           {"loops.cart.plant.states=[a]", "there are 1 name, and the plant has 2 states"},
           {"loops.cart.plant.states=[a, a]", "'a' is there twice"},
           {"loops.cart.plant.inputs=['<b>']", "unfit for files and traces"},
           {"loops.cart.plant.noise.std=[1, 1]", "one for each output"},
           {"loops.cart.reference.0.value={positon: 1}", "did you mean 'position'?"},
           {"loops.cart.reference=[{at: 2, value: 1}, {at: 1, value: 2}]", "reference[1].at: it must be later"},
           {"loops.cart.reference=null", "x0: this key is needed"},
           {"loops.cart.controller=null", "controller: this key is needed"},
           {"loops.cart.controller.gains=[[[1, 1]]]", "are made for each other"},
           {"loops.cart.platform.trigger=timer", "a timer needs a law with one period"},
           {"requirements.bounds={sped: 1}", "did you mean 'speed'?"}}) {
    const Outcome found = design(cart(), {assignment});
    BOOST_TEST(found.status == 2, assignment);
    BOOST_TEST(mentions(found.err, message));
  }
  BOOST_TEST(
      mentions(design(paper_pendulum(), {"requirements.overshoot=5%"}).err, "steps of a reference, and there is none"));
}

BOOST_AUTO_TEST_CASE(names_and_the_specification_reach_the_report_and_the_waves) {
  const Run run(example("pid-busy-cpu"), {}, "vcd,report");
  const Json charts = Page::charts_in(slurp(run.folder / "report.html"));
  BOOST_TEST((charts[0]["id"] == "motor.output.angle" && charts[0]["series"][1]["name"] == "reference"));
  BOOST_TEST(charts[0]["limits"][0][2].get<double>() == 1.1, boost::test_tools::tolerance(1e-6));
  // The second state is twenty times the first.
  BOOST_TEST((charts[1]["series"].size() == 1 && charts[2]["id"] == "motor.states2"));
  for (const char* signal : {" angle $end", " angle_reference $end", " voltage $end"})
    BOOST_TEST(mentions(slurp(run.folder / "waves.vcd"), signal));
  BOOST_TEST(mentions(slurp(run.folder / "waves.gtkw"), "^1 ./task_states.txt"));
  BOOST_TEST(slurp(run.folder / "task_states.txt") == "0 idle\n1 ready\n2 running\n");
}

BOOST_AUTO_TEST_CASE(the_bound_of_a_sample_allows_for_a_wake_in_its_slot) {
  // The set-point changes just before a planned sample.
  const Run run(tank(),
                {"loops.tank.controller={law: sampled, intervals: 1 s}", "loops.tank.platform={bus: can0}",
                 "buses.can0={protocol: tdma, slots: [tank, null, null]}", "loops.tank.reference.1.at=40.999999 s"});
  const auto is_wake = [](const CsvRow& frame) { return frame["message"] == "tank.wake.0"; };
  BOOST_TEST(std::ranges::any_of(run.table("frames.csv"), is_wake));
  check_against_bounds(run, "buses", "messages");
}

// Under a constant input from rest, this lag rises in ln(9) / 5000 s, and this swing overshoots by exp(-pi 0.6 / 0.8).
BOOST_AUTO_TEST_CASE(a_fast_plant_is_judged_at_steps_that_resolve_it) {
  const fs::path coil = scratch_file("coil.yaml", R"(duration: 200 ms
loops:
  a:
    plant: {num: [5000], den: [1, 5000]}
    reference: [{value: 1}]
    controller: {system: {D: [[0, 1]]}, intervals: [10 ms]}
requirements: {overshoot: 5%}
)");
  BOOST_TEST(Run(coil).total("/loops/a/steps/0/rise_ns") == 2e5 * std::log(9), boost::test_tools::tolerance(0.01));
  const Run swinging(coil, {"loops.a.plant={num: [2.5e7], den: [1, 6000, 2.5e7]}"});
  BOOST_TEST(swinging.total("/loops/a/overshoot") == std::exp(-0.75 * std::numbers::pi),
             boost::test_tools::tolerance(0.01));
  BOOST_TEST((swinging.status == 1 && !mentions(swinging.out, "may be rough")));
  BOOST_TEST(mentions(Run(coil, {"loops.a.plant.step=1 ms"}).out, "may be rough"));
}

// The zero-order hold of 2 / (s + 1)(s + 2) is that of 2 / (s + 1), less that of 2 / (s + 2).
BOOST_AUTO_TEST_CASE(a_discrete_transfer_function_gets_the_states_of_the_continuous_one) {
  for (const double dt : {0.001, 0.01, 0.3}) {
    const double slow = std::exp(-dt);
    const double fast = std::exp(-2 * dt);
    const Run run(tank(), {fmt::format("loops.tank.plant={{dt: {}, num: [{}, {}], den: [1, {}, {}], step: 1 s}}", dt,
                                       2 * (1 - slow) - (1 - fast), slow * (1 - fast) - 2 * fast * (1 - slow),
                                       -slow - fast, slow * fast),
                           "loops.tank.reference=[{value: 1}]", "loops.tank.controller={pid: {}, intervals: 1 s}"});
    const Json plant = run.json("scenario.json")["loops"]["tank"]["plant"];
    for (const auto& [entry, expected] :
         {std::pair{"/A/0/0", -3}, {"/A/0/1", 1}, {"/A/1/0", -2}, {"/A/1/1", 0}, {"/B/0/0", 0}, {"/B/1/0", 2}})
      BOOST_TEST(std::abs(plant.at(Json::json_pointer(entry)).get<double>() - expected) < 1e-6, entry);
  }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(external_jobs)

BOOST_AUTO_TEST_CASE(published_step_problems_beat_the_periods_of_an_lqg_search) {
  for (const auto& [job, period] : {std::pair{"cart-pendulum", 0.3},
                                    {"aircraft-pitch", 0.7},
                                    {"motor-position", 0.01},
                                    {"cruise", 4.0},
                                    {"ball-and-beam", 0.5}}) {
    const Run run(reference(fmt::format("jobs/{}.yaml", job)));
    BOOST_TEST((run.status == 0 && run.err.empty()), job << run.out << run.err);
    BOOST_TEST(run.total("/loops/main/mean_interval_ns") > 1e9 * period, job);
    BOOST_TEST(passes_audit(run));
    check_corners(run, 1);
  }
}

BOOST_AUTO_TEST_CASE(published_controllers_give_their_published_outcomes) {
  const auto finished = [](const Run& run, const std::string& loop) {
    return run.total("/loops/" + loop + "/executions");
  };
  const Run edf(reference("jobs/three-servos.yaml"));
  const Run monotonic(reference("jobs/three-servos.yaml"), {"cpus.ecu.policy=rate_monotonic"});
  for (const auto& [loop, under_edf, under_monotonic] :
       {std::tuple{"slow", 135, 50}, {"middle", 162, 200}, {"fast", 203, 250}}) {
    BOOST_TEST(std::abs(finished(edf, loop) - under_edf) + std::abs(finished(monotonic, loop) - under_monotonic) <= 1);
    BOOST_TEST(edf.total(fmt::format("/loops/{}/overshoot", loop)) < 0.05);
  }
  BOOST_TEST((edf.status == 0 && passes_audit(edf)));
  BOOST_TEST(mentions(monotonic.out, "loop slow: the error grows: it reaches 2.1"));
  for (const auto& [job, cost] : {std::pair{"75", 0.186}, {"195", 0.257}}) {
    const Run run(reference(fmt::format("jobs/lqg-{}ms.yaml", job)), {}, "none");
    BOOST_TEST(run.total("/loops/main/cost") / 20'000 == cost, boost::test_tools::tolerance(0.03));
  }
}

BOOST_AUTO_TEST_SUITE_END()
