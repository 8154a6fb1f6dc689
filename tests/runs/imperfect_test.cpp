#include "support/program.hpp"

#include <fmt/format.h>

#include <set>

using namespace attensim;
using namespace attensim::test;

namespace {

std::string kick() { return of_plant("disturbance.kicks=[{at: 2 s, dx: [0.5, 0, 0, 0]}]"); }

/// dx/dt = -x + u + noise, with u = -2 x every 150 ms.
constexpr const char* noisy_loop = R"(duration: 3000 s
loops:
  a:
    plant: {A: -1, B: 1, x0: 0, disturbance: {std: 0.3}}
    controller: {law: periodic, alpha: 1, K: -2, intervals: 150 ms}
)";

Words column_of(const std::vector<CsvRow>& rows, const std::string& column, const std::string& key,
                const std::string& value) {
  Words cells;
  for (const CsvRow& row : rows) {
    if (row[key] == value) cells.push_back(row[column]);
  }
  return cells;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(imperfect_runs)

BOOST_AUTO_TEST_CASE(the_reactor_settles_despite_frame_loss) {
  for (int seed = 1; seed <= 20; ++seed) {
    const Run run(example("reactor-mac-can"), {"buses.can0.loss=5%", "duration=20 s", "seed=" + std::to_string(seed)},
                  "none");
    BOOST_TEST(run.status == 0, run.out);
    BOOST_TEST(run.total("/loops/reactor/final_state") < 1e-6);
    BOOST_TEST(run.total("/loops/reactor/retries") > 0);
    BOOST_CHECK_CLOSE(run.total("/buses/can0/messages/cabin/lost"), 1000, 12);
  }
}

BOOST_AUTO_TEST_CASE(the_loss_of_any_one_frame_costs_a_short_retry_and_nothing_else) {
  const auto planned = Run(example("reactor-mac-can"), {"duration=3"}).table("reactor.executions.csv");
  for (int id = 0x100; id <= 0x104; ++id) {
    const Run run(example("reactor-mac-can"),
                  {"duration=3", "buses.can0.drop={id: " + std::to_string(id) + ", nth: 2}"});
    const auto rows = run.table("reactor.executions.csv");
    BOOST_TEST(run.status == 0, run.out);  // a torn input, or a wrong prediction, would break the decay condition
    BOOST_TEST(column_of(run.table("frames.csv"), "id", "status", "lost") == Words{std::to_string(id)});
    BOOST_TEST(column_of(rows, "k", "status", "retry") == Words{"1"});
    const std::int64_t delay = rows.at(1).integer("actuate_ns") - planned.at(1).integer("actuate_ns");
    BOOST_TEST((delay > 0 && delay <= 15'000'000), delay);
  }
}

BOOST_AUTO_TEST_CASE(an_impatient_watchdog_never_gets_a_stale_input_applied) {
  const Run run(example("reactor-mac-can"),
                {of_platform("watchdog=4 ms"), of_controller("latency=5 ms"), "buses.can0.loss=0.1"});
  BOOST_TEST(run.total("/loops/reactor/decay_violations") == 0);
  BOOST_TEST(run.total("/cpus/ecu/tasks/reactor/jobs") > 1.5 * run.total("/loops/reactor/executions"));
}

BOOST_AUTO_TEST_CASE(the_loop_resumes_as_soon_as_an_outage_ends) {
  const Run run(example("reactor-mac-can"), {"buses.can0.outages=[{from: 1 s, to: 4.5 s}]", "duration=20 s"});
  const auto rows = run.table("reactor.executions.csv");
  BOOST_TEST((rows.at(2).real("sample_ns") >= 4.499e9 && rows.at(2).real("sample_ns") < 4.515e9));
  BOOST_TEST((run.status == 0 && run.total("/loops/reactor/final_state") < 1e-6));
  BOOST_TEST(mentions(Run(example("reactor-mac-can"), {"buses.can0.outages={from: 1 s, to: 1 h}"}).out,
                      "no new input reached the actuator"));
}

BOOST_AUTO_TEST_CASE(a_frame_hit_by_an_error_is_sent_again) {
  const Run run(scratch_file(
      "s.yaml", "duration: 10 s\nbuses: {b: {error_rate: 0.2, messages: {m: {id: 1, bytes: 8, period: 10 ms}}}}"));
  const auto frames = run.table("frames.csv");
  for (std::size_t i = 0; i < frames.size(); ++i) {
    if (frames[i]["status"] != "error") continue;
    BOOST_TEST((frames.at(i + 1)["start_ns"] == frames[i]["end_ns"] && frames[i + 1]["data"] == frames[i]["data"]));
    BOOST_TEST(frames[i].integer("end_ns") - frames[i].integer("start_ns") == 2000 * frames[i].integer("bits"));
  }
  BOOST_TEST(run.total("/buses/b/messages/m/frames") == 1000);
  BOOST_CHECK_CLOSE(run.total("/buses/b/messages/m/errors"), 250, 20);
  BOOST_TEST(run.json("design.json")["buses"]["b"]["messages"]["m"]["response_bound_ns"].is_null());
}

BOOST_AUTO_TEST_CASE(a_kick_is_not_blamed_on_the_controller_and_the_guard_lowers_its_peak) {
  const Words at_rest{kick(), of_plant("x0=[0.01, 0, 0.01, 0]")};
  const Run unguarded(example("reactor-mac-can"), at_rest);
  const Run guarded(example("reactor-mac-can"), {at_rest[0], at_rest[1], of_controller("guard=true")});
  for (const Run* run : {&unguarded, &guarded}) {
    BOOST_TEST(run->status == 0, run->out);
    BOOST_TEST((run->total("/loops/reactor/disturbed") == 1 && run->total("/loops/reactor/disturbed_violations") == 1));
    BOOST_TEST(run->total("/loops/reactor/final_state") < 1e-6);
  }
  BOOST_TEST(guarded.total("/loops/reactor/guard_wakes") == 1);
  BOOST_TEST(guarded.total("/loops/reactor/peak_state") < 0.7 * unguarded.total("/loops/reactor/peak_state"));
  BOOST_TEST(Run(example("reactor-mac-can"), {of_controller("guard=1 ms"), "duration=60"}, "none")
                 .total("/loops/reactor/guard_wakes") == 0);
}

BOOST_AUTO_TEST_CASE(the_scheduler_grants_longer_intervals_under_load) {
  const Run light(example("reactor-aac-can"), {of_controller("grants=scheduler"), "cpus.ecu.tasks.logging.wcet=1 ms"});
  const Run heavy(example("reactor-aac-can"), {of_controller("grants=scheduler"), "cpus.ecu.tasks.logging.wcet=38 ms"});
  BOOST_TEST(light.total("/loops/reactor/mean_interval_ns") == 11e6);
  BOOST_TEST(heavy.total("/loops/reactor/mean_interval_ns") == 61e6);
  BOOST_TEST((light.status == 0 && heavy.status == 0), light.out << heavy.out);
}

BOOST_AUTO_TEST_CASE(a_burst_lengthens_the_intervals_and_cuts_the_search_to_its_budget) {
  std::map<std::string, std::set<std::int64_t>> intervals;
  int limited = 0;
  for (const CsvRow& row :
       Run(example("load-burst"), {"loops.pendulum.plant.disturbance=null"}).table("pendulum.executions.csv")) {
    const double time = row.real("sample_ns") / 1e9;
    if (time < 0.6 || time > 2.5) intervals["calm"].insert(row.integer("interval_ns"));
    if (time > 1.01 && time < 2) intervals["burst"].insert(row.integer("interval_ns"));
    BOOST_TEST(row.integer("compute_ns") <= row.integer("budget_ns"));
    limited += row["status"] == "limited" ? 1 : 0;
  }
  BOOST_TEST((intervals["calm"] == std::set<std::int64_t>{10'000'000} &&
              intervals["burst"] == std::set<std::int64_t>{80'000'000}));
  BOOST_TEST(limited > 0);
  const Run starved(example("reactor-aac-can"),
                    {of_controller("grants=scheduler"), of_controller("reservation.budget=60 us")});
  BOOST_TEST(
      (starved.status == 0 && starved.total("/loops/reactor/limited") == starved.total("/loops/reactor/executions")));
}

BOOST_AUTO_TEST_CASE(the_variance_of_a_noisy_loop_has_its_closed_form_whatever_the_step) {
  const double pole = std::exp(-0.15) - 2 * -std::expm1(-0.15);
  const double expected = 0.09 * -std::expm1(-0.3) / 2 / (1 - pole * pole);
  for (const std::string step : {"50 ms", "400 ms"}) {
    const auto rows = Run(scratch_file("s.yaml", noisy_loop), {"loops.a.plant.step=" + step}).table("a.executions.csv");
    double squares = 0;
    for (const CsvRow& row : rows) squares += row.real("x1") * row.real("x1");
    BOOST_CHECK_CLOSE(squares / static_cast<double>(rows.size()), expected, 4);
  }
}

BOOST_AUTO_TEST_CASE(measurement_noise_reaches_the_input_and_not_the_plant) {
  const auto rows =
      Run(scratch_file("s.yaml", noisy_loop), {"loops.a.plant={A: -1, B: 1, x0: 0, step: 1, noise: {std: 0.1}}"})
          .table("a.executions.csv");
  double squares = 0;
  for (const CsvRow& row : rows) squares += std::pow(row.real("u1") / -2 - row.real("x1"), 2);
  BOOST_CHECK_CLOSE(std::sqrt(squares / static_cast<double>(rows.size())), 0.1, 2);
}

BOOST_AUTO_TEST_CASE(the_totals_have_their_closed_forms) {
  // One hold of u = -2 from x = 1, on dx/dt = u.
  const Run run(scratch_file("s.yaml",
                             "duration: 0.25\nloops: {a: {plant: {A: 0, B: 1, x0: 1}, controller: {law: periodic, "
                             "alpha: 1, K: -2, intervals: 0.25, weights: {Q: 3, R: 5}}}}"));
  const double squares = (1 - 0.125) / 6;
  BOOST_CHECK_CLOSE(run.total("/loops/a/rms_state"), std::sqrt(squares / 0.25), 1e-3);
  BOOST_CHECK_CLOSE(run.total("/loops/a/control_effort"), 1, 1e-9);
  BOOST_CHECK_CLOSE(run.total("/loops/a/cost"), 3 * squares + 5, 1e-3);
  BOOST_CHECK_CLOSE(run.total("/loops/a/realised_rate"), std::log(2) / 0.25, 1e-9);
  BOOST_TEST(run.total("/loops/a/peak_state") == 1);
}

BOOST_AUTO_TEST_CASE(the_law_respects_saturation_and_a_wrong_model_is_counted_apart) {
  const Run saturated(example("reactor-mac-ideal"), {of_plant("saturation=[0.25, 5]")});
  BOOST_TEST(saturated.status == 0, saturated.out);  // clipping an input afterwards would break the decay condition
  BOOST_TEST(std::abs(Run(example("reactor-mac-ideal")).table("reactor.executions.csv").at(0).real("u1")) > 0.25);
  for (const CsvRow& row : saturated.table("reactor.executions.csv"))
    BOOST_TEST((std::abs(row.real("u1")) <= 0.25 && std::abs(row.real("u2")) <= 5));

  const Run mismatched(example("reactor-mac-ideal"), {of_plant("model.B=[[0, 0], [4, 0], [1, -2], [1, 0]]")});
  BOOST_TEST(mismatched.total("/loops/reactor/disturbed_violations") > 0);
  BOOST_TEST(mismatched.total("/loops/reactor/decay_violations") == 0);
  BOOST_TEST(mentions(mismatched.out, "held the decay rate to"));
  BOOST_TEST(mentions(saturated.err, "is outside the part that is"));
}

BOOST_AUTO_TEST_CASE(event_triggering_keeps_v_under_its_bound_at_every_check) {
  const Run run(paper_pendulum(), {"loops.pendulum.controller.law=event_triggered",
                                   "loops.pendulum.controller.intervals=10 ms", "loops.pendulum.plant.step=10 ms"});
  BOOST_TEST(run.status == 0, run.out);
  BOOST_TEST(run.total("/loops/pendulum/mean_interval_ns") > 30e6);
  const auto states = run.table("pendulum.states.csv");
  for (const CsvRow& row : states)
    BOOST_TEST(row.real("V") <= (1 + 1e-9) * states[0].real("V") * std::exp(-row.real("time_ns") / 1e9));
}

BOOST_AUTO_TEST_CASE(a_new_random_source_leaves_the_others_as_they_were) {
  const Words base{"cpus.ecu.tasks.logging.bcet=1 ms", "buses.can0.loss=0.01", "duration=2"};
  Words more = base;
  more.insert(more.begin(), {of_plant("noise.std=1e-3"), of_plant("disturbance.std=1e-3"),
                             "cpus.ecu.tasks.a={period: 7 ms, wcet: 0.1 ms, jitter: 1 ms, priority: 9}",
                             "buses.can0.messages.a={id: 0x700, bytes: 3, period: 3 ms, jitter: 1 ms}"});
  const Run before(example("reactor-aac-can"), base);
  const Run after(example("reactor-aac-can"), more);
  BOOST_TEST(column_of(before.table("jobs.csv"), "execution_ns", "task", "logging") ==
             column_of(after.table("jobs.csv"), "execution_ns", "task", "logging"));
  for (const char* column : {"data", "status"}) {
    BOOST_TEST(column_of(before.table("frames.csv"), column, "message", "engine") ==
               column_of(after.table("frames.csv"), column, "message", "engine"));
  }
  const auto old_rows = before.table("reactor.executions.csv");
  const auto new_rows = after.table("reactor.executions.csv");
  for (int k = 0; k < 30; ++k) BOOST_TEST(old_rows.at(k)["interval_ns"] == new_rows.at(k)["interval_ns"]);
  BOOST_TEST(slurp(Run(after.folder / "scenario.json").folder / "reactor.states.csv") ==
             slurp(after.folder / "reactor.states.csv"));
}

BOOST_AUTO_TEST_CASE(each_requirement_can_pass_and_can_fail) {
  for (const auto& [key, lenient, strict] :
       std::vector<std::array<std::string, 3>>{{"decay_rate", "1.96", "9"},
                                               {"peak_state", "2", "1"},
                                               {"rms_state", "1", "0.1"},
                                               {"cost", "9", "1"},
                                               {"bus_load", "40%", "0.3"},
                                               {"cpus.ecu.cpu_utilization", "0.4", "0.3"}}) {
    BOOST_TEST(Run(example("reactor-mac-can"), {fmt::format("requirements.{}={}", key, lenient)}, "none").status == 0,
               key);
    const Run failed(example("reactor-mac-can"), {fmt::format("requirements.{}={}", key, strict)}, "none");
    BOOST_TEST(failed.status == 1, key);
    BOOST_TEST(mentions(failed.out, key.substr(key.rfind('.') + 1) + " is "));
  }
  const std::string one_miss = "cpus.ecu.tasks.once={period: 1 h, wcet: 2 ms, deadline: 1 ms, priority: 9}";
  BOOST_TEST(Run(example("reactor-mac-can"), {one_miss, "requirements.deadline_misses=1"}, "none").status == 0);
  BOOST_TEST(Run(example("reactor-mac-can"),
                 {one_miss, "requirements={deadline_misses: 1, cpus: {ecu: {deadline_misses: 0}}}"}, "none")
                 .status == 1);
}

BOOST_AUTO_TEST_SUITE_END()
