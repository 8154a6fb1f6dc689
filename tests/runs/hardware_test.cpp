#include "support/program.hpp"

#include <attensim/core/time.hpp>
#include <attensim/io/text.hpp>

#include <fmt/format.h>

using namespace attensim;
using namespace attensim::test;

namespace {

/// A line for each packet, with these fields.
std::vector<std::string> read_with_tshark(const fs::path& capture, const Words& fields) {
  Words command{"tshark", "-n", "-r", capture, "-T", "fields", "-E", "separator=,"};
  for (const std::string& field : fields) command.insert(command.end(), {"-e", field});
  const Outcome outcome = execute(command);
  BOOST_REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  const std::vector<std::string_view> lines = split(trimmed(outcome.out), '\n');
  return {lines.begin(), lines.end()};
}

std::string as_seconds(Nanoseconds time) { return fmt::format("{}.{:09}", time / second, time % second); }

fs::path replaying(const std::string& log) {
  return scratch_file("s.yaml", fmt::format("duration: 1 s\nbuses: {{b: {{protocol: can_fd, replay: {}}}}}",
                                            scratch_file("drive.log", log).string()));
}

std::string design_refusal(const fs::path& scenario, const std::string& assignment = "seed=1") {
  const Outcome outcome = program({"design", scenario, "--set", assignment});
  return outcome.status == 2 ? outcome.err : "no refusal";
}

}  // namespace

BOOST_AUTO_TEST_SUITE(hardware)

BOOST_AUTO_TEST_CASE(a_deadlock_is_foreseen_and_its_verdict_names_the_tasks) {
  const fs::path scenario = scratch_file("s.yaml", R"(duration: 20 ms
cpus:
  ecu:
    tasks:
      writer: {priority: 2, period: 10 ms, segments: [{time: 2 ms, lock: flash}, {time: 1 ms, lock: [flash, spi]}]}
      reader: {priority: 1, period: 10 ms, offset: 1 ms, segments: [{time: 1 ms, lock: spi}, {time: 1 ms, lock: [spi, flash]}]}
)");
  const Run run(scenario, {}, "csv,vcd,report");
  BOOST_TEST(mentions(
      run.out,
      "at 3 ms: cpu ecu: deadlock: writer waits for spi, which reader has; reader waits for flash, which writer has"));
  BOOST_TEST(mentions(run.json("design.json")["cpus"]["ecu"]["no_analysis"],
                      "writer and reader take locks in opposite orders"));
  BOOST_TEST((mentions(slurp(run.folder / "waves.vcd"), "has_flash") &&
              mentions(slurp(run.folder / "report.html"), "ecu: lock spi")));
  const Run safe(run.folder / "scenario.json", {"cpus.ecu.locking=ceiling"});
  BOOST_TEST((safe.status == 0 && safe.json("design.json")["holds"] == true), safe.out);
}

BOOST_AUTO_TEST_CASE(a_log_is_replayed_as_candump_wrote_it) {
  const Run run(
      replaying("(1700000000.999999) can0 123#00.ff\r\n\r\n(1700000001.5) can0 12345678##1112233445566778899 T\n"
                "(1700000001.400000001) can0 7FF#R\n(1700000001.6) can0 20000004#0004000000000000\n"
                "(1700000001.95) can0 123#\n(1700000003.0) can0 001#\n"));
  std::vector<std::string> found;
  for (const CsvRow& row : run.table("frames.csv"))
    found.push_back(fmt::format("{} {} {} {}", row["queued_ns"], row["id"], row["extended"], row["data"]));
  const std::vector<std::string> expected{"0 291 0 00ff", "400001001 2047 0 ",
                                          "500001000 305419896 1 112233445566778899000000", "950001000 291 0 "};
  BOOST_TEST(found == expected, boost::test_tools::per_element());
  for (const char* assumption :
       {"error frame is left out", "remote frames", "not in order", "it lasts 2 s, and what comes after"})
    BOOST_TEST(mentions(run.json("summary.json")["warnings"].dump(), assumption));
  BOOST_TEST(slurp(Run(run.folder / "scenario.json").folder / "frames.csv") == slurp(run.folder / "frames.csv"));

  BOOST_TEST(mentions(design_refusal(replaying("(1.0) can0 123#00\n  can0  123   [1]  00\n")),
                      "drive.log:2: expected a line such as"));
  BOOST_TEST(mentions(design_refusal(replaying("(1.0) can0 123#000102030405060708\n")), "such a frame holds 8"));
  BOOST_TEST(
      mentions(design_refusal(replaying("(1.0) can0 123#\n(1.0) can1 124#\n")), "from 'can0', 'can1'; choose one"));
  BOOST_TEST(
      mentions(design_refusal(replaying("(1.0) can0 123##0\n"), "buses.b.protocol=can"), "it has CAN FD frames"));
}

BOOST_AUTO_TEST_CASE(buses_that_replay_one_log_stay_in_step) {
  const fs::path log = scratch_file("two.log", "(7.0) can0 123#\nDROPCOUNT: dropped 3 CAN frames\n(7.3) can1 124#\n");
  const Run run(scratch_file(
      "s.yaml", fmt::format("duration: 1 s\nbuses: {{b: {{replay: {{file: {}, interface: can1}}}}}}", log.string())));
  BOOST_TEST(mentions(run.out, "it lacks frames that the logger dropped"));
  for (const Run& each : {run, Run(run.folder / "scenario.json")})
    BOOST_TEST(each.table("frames.csv").at(0).integer("queued_ns") == 300 * millisecond);
  BOOST_TEST(mentions(design_refusal(run.folder / "scenario.json", "duration=0.2"), "comes at 300 ms, after the run"));
}

BOOST_AUTO_TEST_CASE(lost_frames_an_idle_drop_and_another_kind_of_identifier_do_not_go_unnoticed) {
  const fs::path scenario =
      scratch_file("s.yaml", "duration: 100 ms\nbuses: {b: {messages: {m: {id: 1, bytes: 1, period: 10 ms}}}}");
  const Run lossy(scenario, {"buses.b.drop=[{id: 1, nth: 2}, {id: 2, nth: 1}]"});
  BOOST_TEST(mentions(lossy.out, "0 deadlines missed, 1 frame lost"));
  BOOST_TEST(mentions(lossy.out, "'drop' names identifier 0x2, which nobody sends"));
  const Run extended(scenario, {"buses.b.messages.m.extended=true"});
  BOOST_TEST(mentions(program({"diff", Run(scenario).folder, extended.folder, "--tolerance", "1ms"}).out,
                      "extended is '0' against '1'"));
}

BOOST_AUTO_TEST_CASE(tshark_reads_back_can_can_fd_and_ethernet) {
  const Run run(scratch_file("s.yaml", R"(duration: 1200 ms
buses:
  body:
    protocol: can_fd
    messages:
      classic: {id: 0x123, fd: false, data: "0102", period: 300 ms}
      long: {id: 0x1234567, extended: true, bytes: 48, period: 500 ms}
  net:
    protocol: ethernet
    links: [[a, b]]
    messages: {m: {from: a, to: b, pcp: 5, frame_bytes: 100, data: cafe, period: 1100 ms}}
)"),
                {}, "csv,pcap");
  std::vector<std::string> can;
  std::vector<std::string> ethernet;
  for (const CsvRow& row : run.table("frames.csv")) {
    const std::string end = as_seconds(row.integer("end_ns"));
    if (row["bus"] == "net") {
      ethernet.push_back(fmt::format("{},96,02:00:00:00:00:01,02:00:00:00:00:02,5,{:0<156}", end, "cafe"));
    } else {
      can.push_back(fmt::format("{},{},{},{},{}", end, row["id"], row["extended"], row["message"] == "long" ? "1" : "",
                                row["data"]));
    }
  }
  BOOST_TEST((can.size() == 7 && ethernet.size() == 2));
  BOOST_TEST(read_with_tshark(run.folder / "body.pcap",
                              {"frame.time_epoch", "can.id", "can.flags.xtd", "canfd.flags.brs", "data.data"}) == can,
             boost::test_tools::per_element());
  BOOST_TEST(read_with_tshark(run.folder / "net.pcap", {"frame.time_epoch", "frame.len", "eth.src", "eth.dst",
                                                        "vlan.priority", "data.data"}) == ethernet,
             boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(a_fault_of_the_platform_is_named_at_its_place) {
  const std::vector<std::pair<const char*, const char*>> faults{
      {"cpus.ecu.tasks.brake.affinity=[2]", "there is no core 2: the CPU has 2"},
      {"cpus.ecu.tasks.fusion.wcet=1ms", "the segments take 4.2 ms"},
      {"cpus.ecu={policy: edf, locking: ceiling, cores: 2}", "a ceiling needs fixed priorities"},
      {"buses.chassis.messages.doors.node=bdy", "did you mean 'body'?"},
      {"buses.backbone.messages.image.to=eco", "'eco' is no station of backbone; did you mean 'ecu'?"},
      {"buses.backbone.messages.image.pcp=3", "from front to rear, the gate of class 3 is never open"},
      {"buses.backbone.links.2=[front, ecu]", "there is no link between front and rear"},
      {"buses.backbone.links.4=[ecu, rack]", "no links lead from rack to central; only switches forward"},
      {"buses.backbone.shapers=[{from: rear, to: ecu, pcp: 6, idle_slope: 1 Gbit/s}]",
       "must not exceed the link's 100 Mbit/s"},
      {"loops.steering.platform.nodes=null", "'actuator' is no station of backbone"},
      {"gateways=null", "no gateways lead from chassis to backbone"},
      {"loops.steering.platform.drift.sensor=100", "write it as in '100 ppm'"}};
  for (const auto& [assignment, cause] : faults)
    BOOST_TEST(mentions(design_refusal(example("tsn-backbone"), assignment), cause));
}

BOOST_AUTO_TEST_CASE(the_backbone_is_proven_and_fails_without_its_gates) {
  const Run run(example("tsn-backbone"));
  BOOST_TEST((run.status == 0 && run.json("design.json")["holds"] == true), run.out);
  BOOST_TEST(check_against_bounds(run, "buses", "messages").first > 10);
  BOOST_TEST(slurp(Run(run.folder / "scenario.json").folder / "frames.csv") == slurp(run.folder / "frames.csv"));
  const Run ungated(run.folder / "scenario.json", {"buses.backbone.gates=null"});
  BOOST_TEST((ungated.status == 1 && mentions(ungated.out, "late input")), ungated.out);
  BOOST_TEST(mentions(ungated.err, "The link that breaks it is bus backbone"));
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(external_hardware)

BOOST_AUTO_TEST_CASE(every_response_on_several_cores_is_simsos) {
  const Json sets = Json::parse(slurp(reference("data/timing/multicore.json")))["sets"];
  for (const Json& set : sets) {
    const auto time = [](const Json& microseconds) { return microseconds.dump() + " us"; };
    Json scenario{{"duration", time(set["duration_us"])}, {"cpus", {{"c", {{"cores", set["cores"]}}}}}};
    for (const Json& task : set["tasks"]) {
      Json& given = scenario["cpus"]["c"]["tasks"][task["name"].get<std::string>()] = {{"priority", task["priority"]}};
      for (const std::string key : {"period", "wcet", "deadline", "offset"}) given[key] = time(task[key + "_us"]);
    }
    for (const auto& [policy, results] : {std::pair{"fixed_priority", "global_fp"}, {"edf", "global_edf"}}) {
      const Run run(scratch_file("s.json", scenario.dump()), {fmt::format("cpus.c.policy={}", policy)});
      std::map<std::string, Nanoseconds> sums;
      for (const CsvRow& job : run.table("jobs.csv"))
        sums[job["task"]] += job["finish_ns"].empty() ? 0 : job.integer("finish_ns") - job.integer("release_ns");
      for (const auto& [name, expected] : set[results].items()) {
        BOOST_TEST(sums[name] == expected["sum_response_us"].get<Nanoseconds>() * microsecond);
        BOOST_TEST(run.total("/cpus/c/tasks/" + name + "/worst_response_ns") ==
                   1000 * expected["worst_response_us"].get<double>());
        BOOST_TEST(run.total("/cpus/c/tasks/" + name + "/deadline_misses") == expected["misses"].get<double>());
      }
      check_against_bounds(run, "cpus", "tasks");
    }
  }
}

BOOST_AUTO_TEST_CASE(a_real_drive_is_replayed_whole) {
  const Run run(
      scratch_file("s.yaml", "duration: 10 s\nbuses: {b: {replay: " + reference("data/can/drive.log").string() + "}}"),
      {}, "csv,pcap");
  BOOST_TEST((run.status == 0 && run.table("frames.csv").size() == 9000), run.out);
  BOOST_TEST(read_with_tshark(run.folder / "b.pcap", {"can.id"}).size() == 9000U);
  BOOST_TEST(check_against_bounds(run, "buses", "messages").first == 35);
  BOOST_TEST(passes_audit(run));
}

BOOST_AUTO_TEST_SUITE_END()
