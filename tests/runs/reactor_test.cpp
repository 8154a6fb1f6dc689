#include "support/program.hpp"

using namespace attensim;
using namespace attensim::test;

BOOST_AUTO_TEST_SUITE(reactor_runs)

BOOST_AUTO_TEST_CASE(every_example_passes) {
  for (const auto& file : fs::directory_iterator(source_path("tb/scenarios"))) {
    if (file.path().extension() != ".yaml") continue;
    const Run run(file, {}, "none");
    BOOST_TEST(run.status == 0, file.path() << run.out);
    // That one's period is so long that the model must be exact.
    BOOST_TEST((file.path().stem() == "reactor-periodic-ideal" ? run.err.find("margin under 5%") < run.err.size()
                                                               : run.err.empty()),
               file.path() << run.err);
  }
}

BOOST_AUTO_TEST_CASE(mac_needs_far_less_attention_than_self_triggered_control) {
  const Run mac(example("reactor-mac-ideal"));
  BOOST_TEST(mac.table("reactor.executions.csv").at(0)["interval_ns"] == "600000000");
  BOOST_TEST(mac.total("/loops/reactor/executions") <= 8);
  const Run rival(example("reactor-mac-ideal"), {of_controller("law=self_triggered")});
  BOOST_TEST(rival.total("/loops/reactor/executions") == 340);
  BOOST_TEST(rival.status == 0);
}

BOOST_AUTO_TEST_CASE(a_gain_made_for_its_period_needs_less_attention_than_the_papers_mac) {
  const Run periodic(example("reactor-periodic-ideal"));
  const Json design = periodic.json("design.json")["loops"]["reactor"];
  BOOST_TEST((design["holds"] == true && design["gain_from_start"] <= 22));
  BOOST_TEST(periodic.total("/loops/reactor/executions") == 3);
}

BOOST_AUTO_TEST_CASE(long_runs_end_at_rest) {
  for (const auto& [name, duration] :
       {std::pair{"reactor-mac-ideal", "600"}, {"reactor-mac-can", "90"}, {"reactor-aac-can", "40"}}) {
    const Run run(example(name),
                  {std::string("duration=") + duration, of_plant("step=50 ms"), "buses.can0.messages={}"});
    BOOST_TEST(run.status == 0, run.out);
    BOOST_TEST(run.table("reactor.executions.csv").back()["status"] == "at_rest");
  }
}

BOOST_AUTO_TEST_CASE(prediction_wins_back_what_delay_costs) {
  const Run naive(example("reactor-mac-can"), {of_controller("latency=15 ms"), of_platform("compensation=none")});
  BOOST_TEST(naive.status == 1);
  BOOST_TEST(naive.total("/loops/reactor/decay_violations") > 0);
  BOOST_TEST(mentions(naive.out, "ms: loop reactor: decay violation"));
  const Run predicted(example("reactor-mac-can"), {of_controller("latency=15 ms")});
  BOOST_TEST(predicted.status == 0, predicted.out);
  const auto rows = predicted.table("reactor.executions.csv");
  for (const CsvRow& row : rows) BOOST_TEST(row.integer("actuate_ns") - row.integer("sample_ns") == 20'000'000);
}

BOOST_AUTO_TEST_CASE(the_delay_budget_may_equal_the_interval) {
  const Run run(example("reactor-aac-can"),
                {of_platform("delay_budget=11 ms"), of_controller("grants=[11 ms, 11 ms, 31 ms]")});
  BOOST_TEST(run.status == 0, run.out);
  const auto rows = run.table("reactor.executions.csv");
  for (std::size_t k = 0; k < rows.size(); ++k)
    BOOST_TEST(rows[k].integer("interval_ns") == (k % 3 == 2 ? 31'000'000 : 11'000'000));
}

BOOST_AUTO_TEST_CASE(the_monitor_reports_each_kind_of_fault) {
  const Run late(example("reactor-mac-can"), {of_controller("latency=30 ms")});
  BOOST_TEST(late.total("/loops/reactor/late_actuations") == late.total("/loops/reactor/executions"));
  BOOST_TEST(mentions(late.out, "late input"));
  const Run infeasible(example("reactor-mac-ideal"), {of_controller("beta=0.05")});
  BOOST_TEST(infeasible.total("/loops/reactor/infeasible") > 0);
  BOOST_TEST(mentions(infeasible.out, "at 0 s: loop reactor: infeasible"));
  const Run overloaded(example("reactor-mac-can"), {"cpus.ecu.tasks.logging.wcet=45 ms"});
  BOOST_TEST(mentions(overloaded.out, "at 50 ms: cpu ecu: task logging missed its deadline"));
  const Run crowded(example("reactor-mac-can"), {"buses.can0.messages.cabin.deadline=1 ms"});
  BOOST_TEST(mentions(crowded.out, "at 1 ms: bus can0: message cabin missed its deadline"));
  const Run starved(example("reactor-mac-can"), {"cpus.ecu.tasks.brake.wcet=5 ms"});
  BOOST_TEST(mentions(starved.out, "no new input reached the actuator"));
  for (const Run* run : {&late, &infeasible, &overloaded, &crowded, &starved}) BOOST_TEST(run->status == 1);
}

BOOST_AUTO_TEST_CASE(an_unstated_deadline_beside_a_loop_only_warns_unless_the_bus_cannot_keep_up) {
  const Run burst(example("reactor-mac-can"), {"buses.can0.messages.cabin.deadline=null"});
  BOOST_TEST(burst.status == 0);
  BOOST_TEST(mentions(burst.out, "warning, at 1 ms: bus can0: message cabin missed its soft deadline"));
  const Run flooded(example("reactor-mac-can"),
                    {"buses.can0.messages.cabin={id: 0x300, bytes: 8, period: 200 us}", "duration=1"});
  BOOST_TEST(flooded.status == 1);
}

BOOST_AUTO_TEST_CASE(a_diverging_plant_ends_with_a_verdict) {
  const Words overrides{of_controller("law=periodic"), of_controller("intervals=[1 s]"), "duration=1000 s"};
  const Run run(example("reactor-mac-ideal"), overrides, "csv,vcd");
  BOOST_TEST(run.status == 1);
  BOOST_TEST(mentions(run.out, "diverged"));
  BOOST_TEST(run.total("/simulated_ns") < 100e9);
  for (const CsvRow& row : run.table("reactor.states.csv")) BOOST_REQUIRE(std::isfinite(row.real("V")));
  BOOST_TEST(slurp(Run(example("reactor-mac-ideal"), overrides, "none").folder / "summary.json") ==
             slurp(run.folder / "summary.json"));
}

BOOST_AUTO_TEST_CASE(a_loop_may_have_only_a_cpu_or_only_a_bus) {
  const Run cpu_only(example("reactor-mac-can"), {of_platform("bus=null"), of_controller("latency=2 ms")});
  BOOST_TEST(cpu_only.total("/loops/reactor/worst_delay_ns") == 3e6);  // brake, then the job
  const Run bus_only(example("reactor-mac-can"), {of_platform("cpu=null")});
  BOOST_TEST(bus_only.total("/loops/reactor/worst_compute_ns") == 0);
  BOOST_TEST((cpu_only.status == 0 && bus_only.status == 0));
}

BOOST_AUTO_TEST_CASE(latency_follows_the_work_and_the_clock) {
  const auto first_compute = [](const Words& overrides) {
    return Run(example("reactor-mac-can"), overrides).table("reactor.executions.csv").at(0).real("compute_ns");
  };
  const double counted = first_compute({});
  BOOST_CHECK_CLOSE(first_compute({"cpus.ecu.clock=250 MHz"}), 4 * counted, 0.01);
  BOOST_TEST(first_compute({of_controller("select=min_input")}) > counted);
  BOOST_TEST(first_compute({of_controller("latency=measured")}) > 0);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(external_scenarios)

BOOST_AUTO_TEST_CASE(the_acceptance_scenarios_pass_and_pass_the_audit) {
  for (const auto& file : fs::directory_iterator(reference("scenarios"))) {
    const Run run(file);
    BOOST_TEST(run.status == 0, run.out);
    BOOST_TEST(passes_audit(run));
  }
}

BOOST_AUTO_TEST_CASE(the_audit_agrees_on_failing_runs_and_golden_ones) {
  BOOST_TEST(passes_audit(Run(reference("scenarios/reactor-mac-can.yaml"),
                              {of_controller("latency=15 ms"), of_platform("compensation=none")})));
  for (const auto& file : fs::directory_iterator(source_path("tests/golden"))) {
    if (file.path().extension() == ".yaml") BOOST_TEST(passes_audit(Run(file)));
  }
}

BOOST_AUTO_TEST_SUITE_END()
