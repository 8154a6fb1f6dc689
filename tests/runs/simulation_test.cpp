#include "models/kernel/tlm_parts.hpp"
#include "support/program.hpp"

#include <attensim/bus/periodic_message.hpp>
#include <attensim/cpu/periodic_task.hpp>
#include <attensim/simulation/simulation.hpp>

#include <fmt/format.h>

using namespace attensim;
using namespace attensim::test;

namespace {

fs::path small_platform() {
  return scratch_file("platform.yaml", R"(
duration: 100 ms
cpus: {ecu: {tasks: {brake: {priority: 2, period: 10 ms, wcet: 1 ms}}}}
buses: {soc: {protocol: on_chip, clock: 1 MHz, messages: {status: {id: 5, period: 10 ms, bytes: 4}}}}
)");
}

Json summary_of(const RunResult& result) { return Json::parse(slurp(result.folder / "summary.json")); }

std::vector<CsvRow> rows_with(const fs::path& table, const std::string& column, const std::string& value) {
  std::vector<CsvRow> rows = read_csv(table);
  std::erase_if(rows, [&](const CsvRow& row) { return row[column] != value; });
  return rows;
}

/// The message of the exception, which must be of that very type or one derived from it.
template <class Error>
std::string refusal_of(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return "nothing was thrown";
}

Outcome run_at_resolution(Words arguments) {
  arguments.insert(arguments.begin(), fs::path(ATTENSIM_PROGRAM).replace_filename("at_resolution"));
  return execute(arguments);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(simulation)

BOOST_AUTO_TEST_CASE(at_any_fine_resolution_the_folder_is_that_of_the_program) {
  // Its start is 1 ms beyond what SystemC can count in femtoseconds.
  const std::string distant = "cpus.ecu.tasks.distant={priority: 0, period: 1 s, wcet: 1 ms, start: 18446.745 s}";
  const Run expected(example("reactor-aac-can"), {"duration=300 ms", distant}, "csv,vcd,report");
  for (const char* femtoseconds : {"0", "1", "1e4", "1e6"}) {
    const fs::path folder = scratch("run");
    const Outcome outcome =
        run_at_resolution({femtoseconds, example("reactor-aac-can"), folder, "duration=300 ms", distant});
    BOOST_TEST(outcome.status == expected.status, outcome.err);
    const Outcome diff = execute({"diff", "-rq", expected.folder, folder});
    BOOST_TEST(diff.status == 0, femtoseconds << " fs: " << diff.out);
  }
}

BOOST_AUTO_TEST_CASE(a_resolution_that_cannot_time_the_run_is_refused) {
  BOOST_TEST(mentions(run_at_resolution({"1e7", small_platform(), scratch("run")}).err, "1 ns or finer"));
  BOOST_TEST(
      mentions(run_at_resolution({"1", small_platform(), scratch("run"), "duration=20000 s"}).err, "cannot count"));
}

BOOST_AUTO_TEST_CASE(a_guest_task_is_traced_and_judged) {
  Simulation simulation(small_platform());
  const PeriodicTask early(
      "early", {.name = "early", .priority = 1, .timing = {.period = 20 * millisecond}, .wcet = 3 * millisecond},
      simulation.cpu("ecu"));
  const PeriodicTask tardy("tardy",
                           {.name = "tardy",
                            .priority = 3,
                            .timing = {.period = 50 * millisecond, .deadline = 5 * millisecond},
                            .wcet = 2 * millisecond,
                            .on_miss = MissPolicy::skip_next},
                           simulation.cpu("ecu"));
  const RunResult result = simulation.run(scratch("run"));

  BOOST_TEST(!result.passed);
  BOOST_TEST(result.failures == Words{"at 5 ms: cpu ecu: task tardy missed its deadline"});
  BOOST_REQUIRE(result.warnings.size() == 1U);
  BOOST_TEST(mentions(result.warnings[0], "cpu ecu: the design's bounds do not cover early and tardy"));
  const Json tasks = summary_of(result)["cpus"]["ecu"]["tasks"];
  BOOST_TEST(tasks["brake"]["worst_response_ns"] == 4 * millisecond);
  BOOST_TEST(tasks["early"]["jobs"] == 5);
  BOOST_TEST(tasks["tardy"]["skipped"] == 1);
  BOOST_TEST(rows_with(result.folder / "jobs.csv", "task", "early").at(1).integer("finish_ns") == 23 * millisecond);
  BOOST_TEST(mentions(slurp(result.folder / "waves.vcd"), "$scope module tardy $end"));
  const std::string report = slurp(result.folder / "report.html");
  BOOST_TEST(mentions(report, "\"name\":\"ecu: early\""));
  BOOST_TEST(mentions(report, "<td>5</td><td>3 ms</td><td>not covered</td>"));
}

BOOST_AUTO_TEST_CASE(guest_messages_and_plain_masters_are_traced_and_judged) {
  Simulation simulation(small_platform());
  Bus& bus = simulation.bus("soc");
  const PeriodicMessage beacon("beacon",
                               {.name = "beacon",
                                .id = 9,
                                .bytes = 8,
                                .timing = {.period = 50 * millisecond, .deadline = microsecond},
                                .soft_deadline = true},
                               bus);
  Caller master("master", [](Caller& self) {
    Transaction plain(tlm::TLM_WRITE_COMMAND, 0x1000, {1, 2});
    BOOST_TEST(self.blocking(plain, millisecond) == 1005 * microsecond);
    // A message that is gone long before the summary is written.
    const Message passing{.name = "passing", .id = 77};
    Transaction framed(tlm::TLM_WRITE_COMMAND, 77, {1});
    auto* frame = new FrameExtension;
    frame->message = &passing;
    framed.set_extension(frame);
    self.blocking(framed);
  });
  bus.attach_initiator(master.socket, 3);
  const RunResult result = simulation.run(scratch("run"));

  BOOST_TEST(result.passed);
  BOOST_TEST(mentions(result.text, "bus soc: the design's bounds do not cover beacon and master"));
  BOOST_TEST(mentions(result.text, "message beacon missed its soft deadline (the first of 2)"));
  const Json messages = summary_of(result)["buses"]["soc"]["messages"];
  BOOST_TEST(messages["status"]["frames"] == 10);
  BOOST_TEST(messages["beacon"]["worst_response_ns"] == 5 * microsecond);
  BOOST_TEST(messages["master"]["frames"] == 2);
  const std::vector<CsvRow> frames = rows_with(result.folder / "frames.csv", "message", "master");
  BOOST_TEST((frames.at(0)["id"] == "3" && frames.at(1)["id"] == "77"));
  BOOST_TEST(mentions(slurp(result.folder / "waves.vcd"), "b1001101 "));
  BOOST_TEST(mentions(slurp(result.folder / "report.html"), "\"name\":\"soc: master\""));
}

BOOST_AUTO_TEST_CASE(guests_get_safe_and_distinct_names) {
  Simulation simulation(small_platform());
  const Task task{.name = "a,\"b\"\n", .priority = 5, .timing = {.period = 50 * millisecond}, .wcet = millisecond};
  std::deque<PeriodicTask> tasks;
  for (const char* name : {"brake", "<b>,$end", "=b=;\"end", "-1+1"})
    tasks.emplace_back(name, task, simulation.cpu("ecu"));
  const RunResult result = simulation.run(scratch("run"));

  const Json summary = summary_of(result);
  for (const char* name : {"brake_2", "_b___end", "_b___end_2", "_1_1"}) {
    BOOST_TEST(summary["cpus"]["ecu"]["tasks"].at(name)["jobs"] == 2);
    BOOST_TEST(rows_with(result.folder / "jobs.csv", "task", name).size() == 2U);
    BOOST_TEST(mentions(slurp(result.folder / "waves.vcd"), fmt::format("$scope module {} $end", name)));
    BOOST_TEST(mentions(slurp(result.folder / "report.html"), fmt::format("<td>ecu: {}</td>", name)));
  }
}

BOOST_AUTO_TEST_CASE(a_job_without_a_deadline_leaves_a_trace_that_diff_reads) {
  Simulation simulation(small_platform());
  const Task task{.name = "once"};
  Caller caller("once", [&](Caller& self) {
    tlm::tlm_generic_payload payload;
    auto* job = new JobExtension;
    job->task = &task;
    job->execution = millisecond;
    payload.set_extension(job);
    self.blocking(payload);
  });
  simulation.cpu("ecu").attach(caller.socket);
  const RunResult result = simulation.run(scratch("run"), {.vcd = false, .report = false});
  BOOST_TEST(rows_with(result.folder / "jobs.csv", "task", "once").at(0)["deadline_ns"].empty());
  BOOST_TEST(program({"diff", result.folder, result.folder}).status == 0);
  BOOST_TEST(!fs::exists(result.folder / "waves.vcd"));
}

BOOST_AUTO_TEST_CASE(a_plant_can_be_observed) {
  Simulation simulation(paper_pendulum(), {"duration=1 s"});
  Plant& plant = simulation.plant("pendulum");
  std::size_t steps = 0;
  Subscriptions subscriptions;
  subscriptions.add(plant.points, [&](const PlantPoint& point) { steps += point.on_step ? 1 : 0; });
  const RunResult result = simulation.run(scratch("run"));
  const std::vector<CsvRow> states = read_csv(result.folder / "pendulum.states.csv");
  BOOST_TEST((result.passed && result.warnings.empty() && steps == states.size()));
  BOOST_TEST(plant.state()[2] == states.back().real("x3"));
}

BOOST_AUTO_TEST_CASE(a_module_may_stop_the_run) {
  Simulation simulation(small_platform());
  Caller caller("stopper", [](Caller&) {
    sc_core::wait(to_sc_time(25 * millisecond));
    sc_core::sc_stop();
  });
  simulation.bus("soc").attach_initiator(caller.socket);
  const RunResult result = simulation.run(scratch("run"));
  BOOST_TEST(summary_of(result)["simulated_ns"] == 25 * millisecond);
  BOOST_TEST(mentions(result.warnings.back(), "at 25 ms: a module called sc_stop()"));
}

BOOST_AUTO_TEST_CASE(bad_input_is_refused_and_leaves_room_for_another_try) {
  using Bad = std::invalid_argument;
  BOOST_TEST(mentions(refusal_of<Bad>([] { const Simulation absent(scratch("absent.yaml")); }), "absent.yaml"));
  BOOST_TEST(mentions(refusal_of<Bad>([] { const Simulation wrong(small_platform(), {"duraton=1 s"}); }), "duration"));
  Simulation simulation(small_platform());
  BOOST_TEST(mentions(refusal_of<Bad>([&] { simulation.cpu("ecv"); }), "no CPU 'ecv'; did you mean 'ecu'?"));
  BOOST_TEST(mentions(refusal_of<Bad>([&] { simulation.plant("arm"); }), "no loop 'arm'; it has none at all"));
  BOOST_TEST(mentions(refusal_of<Bad>([&] { simulation.run(scratch_file("mine", "x").parent_path()); }), "left alone"));
  BOOST_TEST(simulation.run(scratch("run")).passed);
}

BOOST_AUTO_TEST_CASE(calls_out_of_turn_are_refused) {
  Simulation simulation(small_platform());
  BOOST_TEST(mentions(refusal_of<std::logic_error>([] { const Simulation other(small_platform()); }), "only one"));
  simulation.run(scratch("run"));
  BOOST_TEST(mentions(refusal_of<std::logic_error>([&] { simulation.run(scratch("run")); }), "runs once"));
}

BOOST_AUTO_TEST_CASE(a_place_that_would_change_the_random_numbers_is_refused) {
  struct Top : sc_core::sc_module {
    explicit Top(const sc_core::sc_module_name& name) : sc_module(name) {
      BOOST_TEST(mentions(refusal_of<std::logic_error>([] { const Simulation inner(small_platform()); }),
                          "outside any module"));
    }
  };
  const Top top("top");
}

BOOST_AUTO_TEST_CASE(an_initiator_attached_during_the_run_is_refused) {
  struct Latecomer : sc_core::sc_module {
    Latecomer(const sc_core::sc_module_name& name, Bus& given) : sc_module(name), bus(given) {}
    void before_end_of_elaboration() override { bus.attach_initiator(frames.socket); }
    Bus& bus;
    Initiator<FrameExtension> frames{"frames"};
  };
  Simulation simulation(small_platform());
  Latecomer latecomer("latecomer", simulation.bus("soc"));
  const fs::path folder = scratch("run");
  BOOST_TEST(
      mentions(refusal_of<std::runtime_error>([&] { simulation.run(folder); }), "latecomer was attached to bus:soc"));
  BOOST_TEST(fs::exists(folder / "INCOMPLETE"));
}

BOOST_AUTO_TEST_SUITE_END()
