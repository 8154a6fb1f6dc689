#include "support/program.hpp"

#include <attensim/core/random.hpp>
#include <attensim/design/system_design.hpp>
#include <attensim/io/text.hpp>

#include <fmt/format.h>

#include <regex>

using namespace attensim;
using namespace attensim::test;

namespace {

fs::path uncertain_arm() {
  return scratch_file("arm.yaml", R"(duration: 6 s
loops:
  arm:
    plant: {A: "[0 1; 9.81 0]", B: "[0; 1]", x0: [0.2, 0], uncertainty: 2%, step: 5 ms}
    controller: {alpha: 1, gain: 8}
cpus: {ecu: {core: cortex-m4f}}
buses: {can0: {}}
)");
}

std::string arm(const std::string& assignment) { return "loops.arm." + assignment; }

Outcome design_arm(const Words& overrides) {
  Words words{"design", uncertain_arm()};
  for (const std::string& assignment : overrides) words.insert(words.end(), {"--set", arm(assignment)});
  return program(words);
}

Json arm_design(const Run& run) { return run.json("design.json")["loops"]["arm"]; }

Words strong_actuator(const std::string& loop, const std::string& model, const std::string& real) {
  return {"loops." + loop + ".plant.model={B: " + model + "}", "loops." + loop + ".plant.B=" + real};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(wrong_models)

BOOST_AUTO_TEST_CASE(each_law_is_proven_on_a_platform_and_its_folder_gives_the_same_run) {
  for (const std::string law : {"mac", "aac", "sampled"}) {
    const Run run(uncertain_arm(),
                  {arm("controller.law=" + law), arm("platform={cpu: ecu, bus: can0}"), arm("controller.gain=null"),
                   arm("plant.uncertainty={A: [[0, 0], [0.1, 0.01]], B: 1%}")});
    const Json design = arm_design(run);
    BOOST_TEST((run.status == 0 && design["holds"] == true), run.out << run.err);
    BOOST_TEST(design["delay_bound_ns"] <= design["delay_budget_ns"]);
    BOOST_TEST(design["margin"]["proven"] == 0.0);  // the 1 in A is exact
    BOOST_TEST(gain_reached(run, "arm", 1) <= design["gain_from_start"].get<double>());
    BOOST_TEST(mentions(run.err, "'gain' is left open"));
    const Run again(run.folder / "scenario.json");
    for (const char* file : {"scenario.json", "design.json", "arm.executions.csv"})
      BOOST_TEST(slurp(again.folder / file) == slurp(run.folder / file), law << ' ' << file);
  }
}

BOOST_AUTO_TEST_CASE(the_method_follows_from_the_keys) {
  const auto method_with = [](const Words& overrides) {
    return parse_scenario(slurp(uncertain_arm()), "arm.yaml", overrides).loops[0].config.law.method;
  };
  BOOST_TEST((method_with({}) == Method::sampled));
  BOOST_TEST((method_with({arm("plant.uncertainty=null")}) == Method::paper));
  BOOST_TEST((method_with({arm("controller.K=[-30, -9]")}) == Method::paper));
  BOOST_TEST((method_with({arm("controller.law=periodic")}) == Method::paper));
  BOOST_TEST((method_with({arm("plant.uncertainty=null"), arm("controller.law=sampled")}) == Method::sampled));

  BOOST_TEST(mentions(design_arm({"controller.method=paper"}).out, "does not cover the stated uncertainty"));
  const Outcome open = design_arm({"plant.uncertainty=null", "controller.law=sampled"});
  BOOST_TEST(mentions(open.out, "for every plant within 5% of the model"));
  BOOST_TEST(mentions(open.out, "'uncertainty' is left open, so it is 5%"));
}

BOOST_AUTO_TEST_CASE(bad_uncertainties_and_methods_are_refused_by_their_place) {
  for (const auto& [overrides, words] : std::vector<std::pair<Words, std::string>>{
           {{"plant.uncertainty=5"}, "uncertainty: must be a share"},
           {{"plant.uncertainty=[1, 2]"}, "give one share"},
           {{"plant.uncertainty={A: [1, 2, 3]}"}, "uncertainty.A"},
           {{"plant.uncertainty={B: [0, -1]}"}, "each bound must be from 0"},
           {{"plant.uncertainty={C: 1%}"}, "uncertainty.C"},
           {{"controller.law=periodic", "controller.method=sampled"}, "has no such method"},
           {{"controller.law=sampled", "controller.intervals=[1 ms, 2 ms]"}, "exactly one interval"},
           {{"controller.intervals=10 ms", "platform={cpu: ecu, delay_budget: 20 ms}"},
            "exceeds the shortest interval"},
           {{"controller.intervals=1000 s"}, "out of numerical range"}}) {
    const Outcome outcome = design_arm(overrides);
    BOOST_TEST(outcome.status == 2, overrides.front());
    BOOST_TEST(mentions(outcome.err, words));
  }
}

BOOST_AUTO_TEST_CASE(what_is_offered_in_place_of_a_specification_is_proven) {
  const Words wanted{"controller.law=sampled", "controller.gain=3", "controller.beta=20", "plant.uncertainty=20%"};
  const Outcome refused = design_arm(wanted);
  BOOST_TEST(refused.status == 1);
  const std::regex offer("'(\\w+)' that was proven is ([0-9.]+%?)\\.\n");
  int offers = 0;
  for (std::sregex_iterator match(refused.out.begin(), refused.out.end(), offer), end; match != end;
       ++match, ++offers) {
    Words changed = wanted;
    changed.push_back(((*match)[1] == "uncertainty" ? "plant." : "controller.") + (*match)[1].str() + "=" +
                      (*match)[2].str());
    BOOST_TEST(design_arm(changed).status == 0, changed.back());
  }
  BOOST_TEST(offers >= 2, refused.out);
  BOOST_TEST(mentions(design_arm({"plant.B=[0, 0]"}).out, "cannot be stabilised"));
}

BOOST_AUTO_TEST_CASE(a_plant_in_the_set_is_held_to_the_envelope_and_one_outside_is_not) {
  const Run inside(uncertain_arm(), strong_actuator("arm", "[0, 1]", "[0, 1.02]"));
  BOOST_TEST((inside.status == 0 && arm_design(inside)["covers_plant"] == true));
  BOOST_TEST(inside.json("summary.json")["warnings"].empty());
  const Run outside(uncertain_arm(), strong_actuator("arm", "[0, 1]", "[0, 0.8]"));
  BOOST_TEST((arm_design(outside)["covers_plant"] == false && outside.total("/loops/arm/decay_violations") == 0));
  BOOST_TEST(mentions(outside.out, "leaves its envelope"));

  // The platform breaks this one, so the breach is no plant's fault.
  const Run late(uncertain_arm(), {arm("platform={cpu: ecu, compensation: none}"), arm("controller.latency=300 ms")});
  BOOST_TEST((late.status == 1 && late.total("/loops/arm/decay_violations") > 0));
}

BOOST_AUTO_TEST_CASE(saturation_is_planned_for_and_the_region_is_reported) {
  const Run within(uncertain_arm(), {arm("plant.saturation=4")});
  BOOST_TEST((within.status == 0 && arm_design(within)["holds"] == true));
  BOOST_TEST(arm_design(within)["proven_level"] >= 0.2);
  // No input of 1 holds x = (0.2, 0) against 9.81 x.
  const Outcome beyond = design_arm({"plant.saturation=1"});
  BOOST_TEST(beyond.status == 1);
  BOOST_TEST(mentions(beyond.out, "is proven only for |x(0)| up to 0.0"));
}

BOOST_AUTO_TEST_CASE(a_required_rms_state_shortens_the_intervals_until_it_is_met) {
  const Words noisy{arm("plant.noise.std=0.01"), arm("plant.x0=[0, 0]"), "duration=30 s"};
  const Run free(uncertain_arm(), noisy);
  const double limit = free.total("/loops/arm/rms_state") / 3;
  for (const char* seed : {"seed=1", "seed=2"}) {
    Words required = noisy;
    required.insert(required.end(), {seed, "requirements={rms_state: " + std::to_string(limit) + "}"});
    const Run run(uncertain_arm(), required);
    BOOST_TEST((run.status == 0 && run.total("/loops/arm/rms_state") <= limit), run.out);
    BOOST_TEST(mentions(run.err, "noise shortens the longest interval"));
  }
  const double amplified = free.total("/loops/arm/rms_state") / 0.01 / arm_design(free)["noise_gain"].get<double>();
  BOOST_TEST((amplified > 0.4 && amplified < 2), amplified);
}

BOOST_AUTO_TEST_CASE(a_fragile_design_is_warned_of_and_the_example_is_not) {
  const Words stronger = strong_actuator("pendulum", "[0, 1, 0, -2]", "[0, 1.05, 0, -2.1]");
  const Run fragile(paper_pendulum(), stronger);
  BOOST_TEST(mentions(fragile.err, "margin under 5%"));
  BOOST_TEST(mentions(fragile.err, "'uncertainty: 5%'"));
  BOOST_TEST(fragile.total("/loops/pendulum/realised_rate") < 0);

  const Run robust(example("pendulum"), stronger);
  const Json design = robust.json("design.json")["loops"]["pendulum"];
  BOOST_TEST((robust.status == 0 && design["holds"] == true && design["covers_plant"] == true));
  BOOST_TEST((design["margin"]["proven"] == 0.05 && robust.err.find("warning") == std::string::npos));
}

// At this period the pole of the real loop is 1.0025: too slow a growth for any one hold to show 1%.
BOOST_AUTO_TEST_CASE(the_guard_notices_slow_growth) {
  const fs::path scenario = scratch_file("slow.yaml", R"(duration: 400 s
loops:
  a:
    plant: {A: 0, B: 1.00627, model: {B: 1}, x0: 1, step: 50 ms}
    controller: {law: periodic, alpha: 0.009, K: -1.99, intervals: 1 s}
)");
  BOOST_TEST(Run(scenario).total("/loops/a/final_state") > 2);
  const Run guarded(scenario, {"loops.a.controller.guard=0.3 s"});
  BOOST_TEST((guarded.total("/loops/a/final_state") < 1e-3 && guarded.total("/loops/a/guard_wakes") > 0));
  // The error of one hold, 1% of the state, is then far less than the noise could explain.
  const Run noisy(scenario, {"loops.a.controller.guard=0.3 s", "loops.a.plant.noise.std=0.005"});
  BOOST_TEST(noisy.total("/loops/a/final_state") < 0.1);
}

// A kick makes the guard wake the loop once at most. Holds cut to a third would add two wakes for every period after
// it.
BOOST_AUTO_TEST_CASE(the_guard_does_not_blame_the_model_for_kicks_in_noise) {
  const fs::path scenario = scratch_file("kicked.yaml", R"(duration: 6 s
loops:
  a:
    plant: {A: 0.5, B: 1, x0: 1, step: 10 ms, disturbance: {std: 1e-4}}
    controller: {law: periodic, alpha: 0.5, K: -1.5, intervals: 200 ms, guard: 60 ms}
)");
  RandomStream random(1, "kicks");
  for (int trial = 0; trial < 8; ++trial) {
    // The first of all falls after its hold's last check.
    const auto first = trial == 0 ? 1190 : random.between(1000, 1400);
    const std::string kicks = fmt::format("[{{at: {} ms, dx: 3}}, {{at: {} ms, dx: 9}}]", first, first + 700);
    const Run run(scenario, {"loops.a.plant.disturbance.kicks=" + kicks});
    BOOST_TEST(run.total("/loops/a/guard_wakes") <= 2, kicks);
  }
}

BOOST_AUTO_TEST_CASE(under_an_envelope_the_guard_wakes_for_a_kick_and_not_for_a_plant_of_the_set) {
  Words overrides = strong_actuator("arm", "[0, 1]", "[0, 0.98]");
  overrides.push_back(arm("controller.guard=10 ms"));
  BOOST_TEST(Run(uncertain_arm(), overrides).total("/loops/arm/guard_wakes") == 0);
  overrides.push_back(arm("plant.disturbance.kicks=[{at: 4.001 s, dx: [1, 0]}]"));
  const Run kicked(uncertain_arm(), overrides);
  BOOST_TEST((kicked.status == 0 && kicked.total("/loops/arm/guard_wakes") == 1), kicked.out);
}

BOOST_AUTO_TEST_CASE(a_controller_is_designed_once_for_all_who_share_a_folder) {
  const fs::path parent = scratch("store");
  const SharedDesigns shared(parent);
  const auto steps_of = [&](const std::string& change) {
    DesignStore store;
    store.share_through(SharedDesigns::folder_in(parent));
    int steps = 0;
    const SystemDesign design =
        design_system(load_scenario(uncertain_arm(), {change}), store, [&](const std::string&, double) { ++steps; });
    BOOST_TEST(design.holds());
    return std::pair(steps, design_json(design));
  };
  const auto [first, design] = steps_of("seed=1");
  BOOST_TEST(first > 0);
  BOOST_TEST((steps_of(arm("plant.x0=[1, 1]")) == std::pair(0, design)));
  BOOST_TEST(steps_of(arm("controller.gain=9")).first > 0);
}

BOOST_AUTO_TEST_CASE(compare_gives_every_law_one_specification_and_plots_attention) {
  const fs::path folder = scratch("compare");
  const Outcome compared = program({"compare", uncertain_arm(), "-o", folder});
  BOOST_TEST(mentions(compared.out, "gain 8, beta"));
  for (const CsvRow& row : read_csv(folder / "compare.csv")) {
    const Json loop = Json::parse(slurp(folder / row["law"] / "scenario.json"))["loops"]["arm"];
    BOOST_TEST((loop["controller"]["gain"] == 8 && loop["plant"]["uncertainty"] == 0.02));
    BOOST_TEST((row["proven"] == "true") == (loop["controller"]["method"] == "sampled"), row["law"]);
    if (row["proven"] == "true") BOOST_TEST(row.real("gain") <= 8);
  }
  const std::vector<CsvRow> points = read_csv(folder / "attention.csv");
  BOOST_TEST(points.at(4).real("period_ms") > points.at(1).real("period_ms"));  // more gain
  BOOST_TEST(points.at(9).real("period_ms") < points.at(5).real("period_ms"));  // more uncertainty
  BOOST_TEST(mentions(slurp(folder / "compare.html"), "Attention against uncertainty"));
  BOOST_TEST(!fs::exists(SharedDesigns::folder_in(folder)));

  // The state must fall at once, so there is no room to wait in.
  const fs::path tight = scratch_file("tight.yaml", R"(duration: 10 s
loops: {a: {plant: {A: 1, B: 1, x0: 1, uncertainty: 5%}, controller: {alpha: 1, gain: 1.02}}})");
  BOOST_TEST(mentions(program({"compare", tight, "-o", folder}).out, "MAC gains nothing"));
}

BOOST_AUTO_TEST_SUITE_END()
