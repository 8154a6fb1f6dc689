#include "support/program.hpp"

#include <fmt/format.h>

using namespace attensim;
using namespace attensim::test;

namespace {

/// dx/dt = 2 x + u, held at u = -4 x for 100 ms: its pole is exp(0.2) - 2 (exp(0.2) - 1) = 0.7786.
constexpr const char* scalar_loop = R"(duration: 10 s
loops:
  a:
    plant: {A: 2, B: 1, x0: 1}
    controller: {law: periodic, alpha: 1, K: -4, intervals: 100 ms}
)";

fs::path scalar() { return scratch_file("s.yaml", scalar_loop); }

Run run_scalar(Words changes, const Words& others = {}) {
  for (std::string& change : changes) change.insert(0, "loops.a.");
  changes.insert(changes.end(), others.begin(), others.end());
  return Run(scalar(), changes);
}

Json design_of(const Run& run) { return run.json("design.json")["loops"].front(); }

}  // namespace

BOOST_AUTO_TEST_SUITE(verdicts)

BOOST_AUTO_TEST_CASE(a_loop_that_grows_on_a_wrong_model_fails_and_a_slow_one_is_warned_of) {
  const Run weak = run_scalar({"plant.B=0.45", "plant.model.B=1"});  // grows 9 times in the run
  BOOST_TEST(weak.status == 1);
  BOOST_TEST(mentions(weak.out, "the state grows"));
  const Run slow = run_scalar({"plant.B=0.55", "plant.model.B=1", "plant.noise.std=1e-9"});
  BOOST_TEST(slow.status == 0);
  BOOST_TEST(mentions(slow.json("summary.json")["warnings"][0], ": model error held the decay rate to 0.224 1/s"));
  BOOST_TEST(mentions(design_of(slow)["verdict"], "does not cover model error and sensor noise"));
  BOOST_TEST(design_of(slow)["covers_plant"] == false);
}

BOOST_AUTO_TEST_CASE(growth_that_follows_a_long_decay_fails) {
  const Run run = run_scalar({"plant={A: [[-3, 0], [0, 1]], B: [1, 0], x0: [1, 1e-7], model: {A: [[-3, 0], [0, -3]]}}",
                              "controller.K=[0, 0]"});
  BOOST_TEST((run.status == 1 && run.total("/loops/a/final_state") < 0.01));
}

BOOST_AUTO_TEST_CASE(a_small_disturbance_does_not_excuse_a_large_breach) {
  for (const char* disturbance : {"plant.noise.std=1e-9", "plant.disturbance.std=1e-9", "plant.model.A=2.000001",
                                  "plant.disturbance.kicks=[{at: 50 ms, dx: 1e-9}]"}) {
    // The first input is clipped to -2.2, which takes x to 0.956 against a bound of 0.905.
    const Run run = run_scalar({"plant.saturation=2.2", disturbance});
    BOOST_TEST(mentions(run.json("summary.json")["failures"][0], "at 100 ms: loop a: decay violation"));
  }
}

BOOST_AUTO_TEST_CASE(an_outage_fails_once_the_state_strays_far) {
  const auto after_outage = [](const std::string& length) {
    return run_scalar({"platform.bus=b"}, {"buses.b.outages={from: 0 s, to: " + length + "}"});
  };
  const Run brief = after_outage("1.5 s");  // exp(3) = 20
  BOOST_TEST(brief.status == 0);
  BOOST_TEST(mentions(brief.out, "loop a: the state strays to 20."));
  const Run lasting = after_outage("3 s");  // exp(6) = 403
  BOOST_TEST(lasting.status == 1);
  BOOST_TEST(mentions(lasting.json("summary.json")["failures"][0], "explain, under lost frames"));
  BOOST_TEST(run_scalar({"platform.bus=b"}, {"buses.b.outages={from: 7 s, to: 9.5 s}"}).status == 0);
}

BOOST_AUTO_TEST_CASE(noise_kicks_and_a_short_run_do_not_fail_the_decay_rate) {
  const double rate = -10 * std::log(2 - std::exp(0.2));
  for (const char* disturbance : {"plant.noise.std=1e-5", "plant.disturbance.std=1e-4",
                                  "plant.disturbance.kicks=[{at: 9.45 s, dx: 50}, {at: 3 s, dx: -2}]"}) {
    const Run run = run_scalar({disturbance}, {"requirements.decay_rate=2.49"});
    BOOST_TEST(run.json("summary.json")["warnings"].empty(), run.out);
    BOOST_TEST(run.status == 0, run.out);
    BOOST_CHECK_CLOSE(run.total("/loops/a/realised_rate"), rate, 2);
    BOOST_TEST(run_scalar({disturbance}, {"requirements.decay_rate=3"}).status == 1, disturbance);
  }
  const Run cut_short = run_scalar({}, {"duration=30 ms", "requirements.decay_rate=2.49"});
  BOOST_TEST(cut_short.status == 0);
  BOOST_TEST(mentions(cut_short.out, "decay_rate was not judged"));
  BOOST_TEST(run_scalar({"plant.x0=0", "plant.disturbance.std=1"}).json("summary.json")["warnings"].empty());
}

BOOST_AUTO_TEST_CASE(a_peak_between_two_steps_counts) {
  // x2 = -w exp(-3 t) sin(w t), with a period that divides the step.
  const double w = 2 * std::numbers::pi * 500;
  const double when = std::atan(w / 3) / w;
  const Run run =
      run_scalar({fmt::format("plant={{A: [[-3, 1], [{}, -3]], B: [0, 1], x0: [1, 0], step: 4 ms}}", -w * w),
                  fmt::format("controller={{law: periodic, alpha: 1, K: [0, 0], P: [[{}, 0], [0, 1]], "
                              "intervals: 20 ms}}",
                              w)},
                 {"duration=1", "requirements.peak_state=10"});
  BOOST_TEST(run.status == 1);
  BOOST_CHECK_CLOSE(run.total("/loops/a/peak_state"), w * std::exp(-3 * when) * std::sin(w * when), 0.01);
  BOOST_TEST(mentions(run.out, "between two steps"));
  // The state is at its largest just before a kick takes it back.
  const Run kicked = run_scalar({"controller.K=0", "plant.step=1 s", "plant.disturbance.kicks={at: 55 ms, dx: -1}"},
                                {"duration=90 ms"});
  BOOST_CHECK_CLOSE(kicked.total("/loops/a/peak_state"), std::exp(0.11), 0.01);
}

BOOST_AUTO_TEST_CASE(what_rounding_leaves_of_a_deadbeat_input_is_no_violation) {
  for (const char* law : {"aac", "mac", "periodic", "self_triggered"}) {
    for (const char* platform : {"platform={bus: b}", "platform={cpu: c}"}) {
      const Run run = run_scalar(
          {"plant={A: 0, B: 3, x0: 0.7}", platform,
           fmt::format("controller={{law: {}, alpha: 3, K: {}, intervals: 100 ms, latency: 7 ms}}", law, -1 / 0.3)},
          {"buses.b={}", "cpus.c={}", "duration=2"});
      BOOST_TEST((design_of(run)["holds"] == true && run.status == 0), law << platform << run.out);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_promised_gain_covers_the_wait_for_the_first_input) {
  const Words slow_cpu{"platform.cpu=c", "controller.latency=80 ms"};
  const Run run = run_scalar(slow_cpu, {"cpus.c={}"});
  BOOST_CHECK_CLOSE(design_of(run)["gain_from_start"].get<double>() / design_of(run)["gain"].get<double>(),
                    std::exp(3 * 0.08), 1);
  BOOST_CHECK_CLOSE(gain_reached(run, "a", 1), std::exp(3 * 0.08), 1e-6);
  const Json demanding = design_of(run_scalar(slow_cpu, {"cpus.c={}", "loops.a.controller.gain=1.2"}));
  BOOST_TEST(demanding["holds"] == false);
  BOOST_TEST(mentions(demanding["verdict"], "the wait of 80 ms for the first input makes it 1.27"));

  // u = -4 x saturates beyond x = 1, which 0.9 exp(0.16) is.
  const Words saturated{"plant.saturation=4", "plant.x0=0.9"};
  BOOST_TEST(mentions(design_of(run_scalar(saturated))["verdict"], "is inside the part"));
  BOOST_TEST(
      mentions(design_of(run_scalar({saturated[0], saturated[1], slow_cpu[0], slow_cpu[1]}, {"cpus.c={}"}))["verdict"],
               "by the first input at 80 ms, is outside the part"));
}

BOOST_AUTO_TEST_CASE(a_periodic_gain_is_judged_by_its_sampled_loop) {
  // Deadbeat for a double integrator at 1 s. Its continuous poles, at -0.75 +- 0.66j, are slower than the rate.
  const Words deadbeat{"plant={A: [[0, 1], [0, 0]], B: [0, 1], x0: [1, 0]}",
                       "controller={law: periodic, alpha: 2, K: [-1, -1.5], intervals: 1 s}"};
  const Run run = run_scalar(deadbeat);
  BOOST_TEST((design_of(run)["holds"] == true && run.status == 0), run.out);
  // From the corner that is worst for it, a linear loop reaches its gain.
  const double reached = gain_reached(run_scalar({deadbeat[0], deadbeat[1], "plant.x0=[1, 1]"}), "a", 2);
  BOOST_TEST(reached <= design_of(run)["gain_from_start"].get<double>());
  BOOST_CHECK_CLOSE(reached, design_of(run)["gain_from_start"].get<double>(), 2);

  const Json own_function = design_of(run_scalar({deadbeat[0], deadbeat[1], "controller.P=[[1, 0], [0, 1]]"}));
  BOOST_TEST(mentions(own_function["verdict"], "from which u = K x, held for 1 s, leaves V above its bound"));
  BOOST_TEST(mentions(own_function["advice"][0], "but not in this V at every step"));
  BOOST_TEST(mentions(design_of(run_scalar({"controller.alpha=3"}))["advice"][0], "a pole of size 0.778597"));
}

BOOST_AUTO_TEST_CASE(design_refuses_soft_deadlines_that_a_run_would_fail_on) {
  const auto design_status = [](const std::string& period, const std::string& requirements) {
    return program({"design", scalar(), "--set", "loops.a.platform.bus=b", "--set", "requirements=" + requirements,
                    "--set", "buses.b.messages.m={id: 0x700, bytes: 8, period: " + period + "}"})
        .status;
  };
  BOOST_TEST(design_status("500 us", "null") == 0);
  BOOST_TEST(design_status("500 us", "{deadline_misses: 0}") == 1);
  BOOST_TEST(design_status("250 us", "null") == 1);
  BOOST_TEST(mentions(program({"design", scalar(), "--set", "requirements={peak_state: 0.5, decay_rate: 1}"}).out,
                      "does not cover what is required of peak_state;"));
}

BOOST_AUTO_TEST_CASE(the_mean_interval_is_the_real_one_and_wasted_results_are_counted) {
  // Each job takes 12 ms, so the watchdog has a second one started for nothing.
  const Run run = run_scalar({"controller.intervals=20 ms", "controller.latency=12 ms",
                              "platform={cpu: c, compensation: none, watchdog: 10 ms}"},
                             {"cpus.c={}"});
  const auto rows = run.table("a.executions.csv");
  const auto count = static_cast<double>(rows.size());
  BOOST_CHECK_CLOSE(run.total("/loops/a/mean_interval_ns"),
                    (rows.back().real("actuate_ns") - rows.front().real("actuate_ns")) / (count - 1), 0.1);
  BOOST_TEST(run.total("/loops/a/mean_interval_ns") > 23e6);
  BOOST_TEST(std::abs(run.total("/cpus/c/tasks/a/jobs") - count - run.total("/loops/a/discarded")) <= 1);
  BOOST_TEST(mentions(run.json("summary.json")["warnings"].dump(), "a result was thrown away"));
}

BOOST_AUTO_TEST_CASE(a_backlog_without_end_stops_the_run) {
  for (const auto& [overload, verdict] :
       {std::pair{"cpus: {c: {on_miss: skip_next, tasks: {t: {period: 10 us, wcet: 90 us, deadline: 1 s}}}}",
                  "cpu c: it cannot keep up"},
        {"buses: {b: {messages: {m: {id: 1, bytes: 8, period: 10 us}}}}", "bus b: it cannot keep up"}}) {
    const Run run(scratch_file("s.yaml", std::string("duration: 10 h\n") + overload), {}, "none");
    BOOST_TEST((run.status == 1 && run.total("/simulated_ns") < 60e9));
    BOOST_TEST(mentions(run.out, verdict));
  }
}

BOOST_AUTO_TEST_CASE(a_key_that_the_law_ignores_gets_a_note) {
  const Run run = run_scalar({"controller.select=lookahead", "controller.rates=[1, 2]", "controller.beta=9"});
  BOOST_TEST(mentions(run.err, "note: loop a: 'rates', 'beta' and 'select' have no effect under periodic"));
  BOOST_TEST(Run(run_scalar({}).folder / "scenario.json").err == "");
  BOOST_TEST(mentions(run_scalar({"controller.law=aac", "controller.reservation.budget=1 ms"}).err,
                      "'reservation' has no effect under aac without 'grants: scheduler'"));
}

BOOST_AUTO_TEST_CASE(warnings_reach_the_sweeps_table_and_page) {
  const fs::path folder = scratch("sweep");
  const Outcome sweep = program(
      {"sweep", scalar(), "-o", folder, "--set", "loops.a.plant.model.B=1", "--vary", "loops.a.plant.B=1,0.55,0.45"});
  BOOST_TEST(mentions(sweep.out, "2 of 3 runs passed, 1 of them with warnings, 1 failed"));
  BOOST_TEST(mentions(slurp(folder / "results.csv"), "runs/000001,,\"at 10 s: loop a: model error held"));
  BOOST_TEST(mentions(slurp(folder / "sweep.html"), "<td class=\"warned\" title=\"at 10 s: loop a: model error held"));
}

BOOST_AUTO_TEST_SUITE_END()
