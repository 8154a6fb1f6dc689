#include "support/program.hpp"
#include "support/rigs.hpp"

#include <attensim/analysis/response_time.hpp>

using namespace attensim;
using namespace attensim::analysis;
using namespace attensim::test;

namespace {

/// The bounds that `design` prints for a scenario's one CPU or bus, whose entries are named n0, n1, ...
std::vector<Json> printed_bounds(const Json& scenario, const std::string& pointer) {
  const Outcome design = program({"design", scratch_file("s.json", scenario.dump()), "--json"});
  BOOST_REQUIRE_MESSAGE(design.status <= 1, design.err);
  const Json entries = Json::parse(design.out).at(Json::json_pointer(pointer));
  std::vector<Json> bounds;
  for (const Json& entry : entries) bounds.push_back(entry["response_bound_ns"]);
  return bounds;
}

void check_can_set(const Json& messages, const Json& bitrate, const char* key, int default_bytes) {
  Json scenario{{"duration", 1}, {"buses", {{"b", {{"bitrate", bitrate}}}}}};
  for (const Json& message : messages) {
    scenario["buses"]["b"]["messages"]["n" + message["priority"].dump()] = {
        {"id", message["priority"]},
        {"bytes", message.value("bytes", default_bytes)},
        {"period", message["period_ms"].dump() + " ms"}};
  }
  const std::vector<Json> bounds = printed_bounds(scenario, "/buses/b/messages");
  for (std::size_t i = 0; i < messages.size(); ++i)
    BOOST_TEST(bounds.at(i) == std::llround(1e6 * messages[i][key].get<double>()));
}

Json random_timing(RandomStream& random, Nanoseconds period, bool synchronous) {
  Json timing{{"period", format_time(period)}};
  if (synchronous) return timing;
  timing["offset"] = format_time(random.between(0, 3) * period / 4);
  timing["deadline"] = format_time(random.between(2, 8) * period / 4);
  if (random.uniform() < 0.4) timing["jitter"] = format_time(random.between(0, period * 3 / 2));
  return timing;
}

Json random_cpu(RandomStream& random, bool synchronous) {
  constexpr std::array policies{"fixed_priority", "edf", "edf", "rate_monotonic", "deadline_monotonic"};
  Json cpu;
  if (!synchronous) {
    cpu = {{"policy", policies.at(random.between(0, 4))},
           {"preemptive", random.uniform() < 0.5},
           {"context_switch", format_time(random.between(0, 1) * 20'000)}};
  }
  const std::int64_t count = random.between(2, 6);
  for (std::int64_t i = 0; i < count; ++i) {
    const Nanoseconds period = random.between(2, 20) * millisecond;
    const Nanoseconds wcet = random.between(1, 16 * period / millisecond / count) * 100 * microsecond;
    Json& task = cpu["tasks"]["n" + std::to_string(i)] = random_timing(random, period, synchronous);
    task["wcet"] = format_time(wcet);
    task["priority"] = synchronous ? i : random.between(0, 3);
    if (!synchronous && random.uniform() < 0.3) task["bcet"] = format_time(wcet / 2);
  }
  return cpu;
}

Json random_bus(RandomStream& random) {
  constexpr std::array protocols{"can", "can", "can_fd", "tdma", "on_chip", "on_chip"};
  const std::string protocol = protocols.at(random.between(0, 5));
  Json bus{{"protocol", protocol},
           {"bitrate", 250'000},
           {"clock", 20'000},
           {"width", 8},
           {"arbitration", random.uniform() < 0.5 ? "round_robin" : "fixed_priority"}};
  for (std::int64_t i = 0, count = random.between(2, 7); i < count; ++i) {
    const std::string name = "n" + std::to_string(i);
    Json& message = bus["messages"][name] = random_timing(random, random.between(4, 16) * 500 * microsecond, false);
    message["extended"] = random.uniform() < 0.3;
    message["id"] = 8 * random.between(0, 200) + i;
    message["bytes"] = random.between(0, protocol == "can_fd" ? 64 : 8);
    for (std::int64_t slots = random.between(1, 2); slots > 0; --slots) bus["slots"].push_back(name);
  }
  return bus;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(response_times)

BOOST_AUTO_TEST_CASE(a_later_job_can_be_the_worst) {
  const std::vector<Demand> lehoczky{{.cost = 26, .period = 70, .urgency = 1},
                                     {.cost = 62, .period = 100, .urgency = 2}};
  BOOST_TEST(preemptive_priority_bounds(lehoczky)[1].value() == 118);
  const std::vector<Demand> davis{{.cost = 1000, .period = 2500, .urgency = 1},
                                  {.cost = 1000, .period = 3500, .urgency = 2},
                                  {.cost = 1000, .period = 3500, .urgency = 3}};
  BOOST_TEST(non_preemptive_priority_bounds(davis, 8)[2].value() == 3500);
}

BOOST_AUTO_TEST_CASE(edf_gives_the_responses_of_spuri_1996) {
  const std::vector<Demand> tasks{{.cost = 1, .period = 4, .deadline = 4},
                                  {.cost = 2, .period = 6, .deadline = 9},
                                  {.cost = 2, .period = 8, .deadline = 6},
                                  {.cost = 2, .period = 16, .deadline = 12}};
  BOOST_TEST((edf_bounds(tasks, true) == std::vector<Bound>{2, 7, 4, 10}));
}

BOOST_AUTO_TEST_CASE(overload_is_unbounded_and_a_full_load_is_not) {
  std::vector<Demand> tasks{
      {.cost = 500'000'003, .period = 1'000'000'006, .jitter = 5, .deadline = second, .urgency = 1},
      {.cost = 499'999'937, .period = 999'999'874, .deadline = second, .urgency = 2}};
  BOOST_TEST(preemptive_priority_bounds(tasks)[1].value() >= second);
  BOOST_TEST(edf_bounds(tasks, true)[1].value() >= second);
  ++tasks[1].cost;
  BOOST_TEST(preemptive_priority_bounds(tasks)[0].value() == 500'000'003);
  BOOST_TEST((!preemptive_priority_bounds(tasks)[1] && !non_preemptive_priority_bounds(tasks, 1)[1] &&
              !edf_bounds(tasks, true)[0]));
}

BOOST_AUTO_TEST_CASE(round_robin_counts_only_the_turns_that_a_sender_can_take) {
  // The slow sender's frame outlasts the fast one's period, but comes too seldom to take every turn.
  const std::vector<TurnTaker> senders{{{.cost = 10, .period = 100}}, {{.cost = 250, .period = 1000}}};
  BOOST_TEST((round_robin_bounds(senders) == std::vector<Bound>{260, 260}));
  const std::vector<TurnTaker> overloaded{{{.cost = 10, .period = 100}}, {{.cost = 50, .period = 51}}};
  BOOST_TEST((round_robin_bounds(overloaded) == std::vector<Bound>{60, std::nullopt}));
}

BOOST_AUTO_TEST_CASE(a_sample_that_overtakes_its_loops_command_waits_for_their_shared_slots) {
  const Run run(example("reactor-mac-can"),
                {"buses.can0={protocol: tdma}", of_platform("cpu=null"), of_platform("watchdog=300 us"), "duration=1"});
  BOOST_TEST(check_against_bounds(run, "buses", "messages").first == 3);
  BOOST_TEST(run.total("/buses/can0/messages/reactor.sample.2/worst_response_ns") > 4 * 256'000);
}

BOOST_AUTO_TEST_CASE(no_simulated_response_exceeds_its_bound) {
  RandomStream random(1, "bounds");
  Json scenario{{"duration", 1}};
  for (int i = 0; i < 300; ++i) scenario["cpus"]["c" + std::to_string(i)] = random_cpu(random, false);
  for (int i = 0; i < 200; ++i) scenario["buses"]["b" + std::to_string(i)] = random_bus(random);
  const Run run(scratch_file("s.json", scenario.dump()), {}, "none");
  BOOST_TEST(check_against_bounds(run, "cpus", "tasks").first > 700);
  BOOST_TEST(check_against_bounds(run, "buses", "messages").first > 600);
}

BOOST_AUTO_TEST_CASE(synchronous_preemptive_fixed_priority_reaches_its_bound) {
  RandomStream random(1, "synchronous");
  Json scenario{{"duration", 5}};
  for (int i = 0; i < 100; ++i) scenario["cpus"]["c" + std::to_string(i)] = random_cpu(random, true);
  const auto [bounded, reached] =
      check_against_bounds(Run(scratch_file("s.json", scenario.dump()), {}, "none"), "cpus", "tasks");
  BOOST_TEST(bounded > 300);
  BOOST_TEST(reached == bounded);
}

BOOST_AUTO_TEST_CASE(no_loop_is_later_than_its_bound_on_any_platform) {
  for (const Words& platform :
       {Words{},
        {"cpus.ecu.policy=edf"},
        {"cpus.ecu.preemptive=false", "cpus.ecu.tasks.logging.wcet=1 ms"},
        {"buses.can0.protocol=can_fd"},
        {"buses.can0.protocol=tdma", "buses.can0.bitrate=2 Mbit/s"},
        {"buses.can0.protocol=on_chip"},
        {"buses.can0.protocol=on_chip", "buses.can0.arbitration=round_robin", "buses.can0.clock=100 kHz"}}) {
    for (const char* name : {"reactor-mac-can", "reactor-aac-can"}) {
      Words overrides = platform;
      overrides.push_back(of_platform("delay_budget=auto"));
      const Run run(example(name), overrides, "none");
      const Json loop = run.json("design.json")["loops"]["reactor"];
      BOOST_TEST(run.status == 0, run.out);
      BOOST_TEST(mentions(loop["verdict"], "on this platform: its delay is at most"));
      BOOST_TEST(loop["delay_budget_ns"] == loop["delay_bound_ns"]);
      BOOST_TEST(run.total("/loops/reactor/worst_delay_ns") <= loop["delay_bound_ns"].get<double>());
      BOOST_TEST(
          check_against_bounds(run, "cpus", "tasks").first + check_against_bounds(run, "buses", "messages").first >= 8);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_verdict_names_the_link_that_breaks) {
  for (const auto& [assignment, link] : std::vector<std::array<std::string, 2>>{
           {"cpus.ecu.tasks.brake.wcet=5 ms", "cpu ecu: it is overloaded"},
           {"buses.can0.messages.engine.period=200 us", "bus can0: it is overloaded"},
           {of_controller("latency=30 ms"), "cpu ecu, which takes up to 38 ms"},
           {of_controller("latency=measured"), "cpu ecu: no analysis applies"},
           {of_platform("compensation=none"), "'compensation: none'"}}) {
    const Outcome design = program({"design", example("reactor-mac-can"), "--set", assignment});
    BOOST_TEST(design.status == 1);
    BOOST_TEST(mentions(design.out, "The link that breaks it is " + link));
  }
}

BOOST_AUTO_TEST_CASE(periodic_control_overloads_what_mac_does_not) {
  const Run periodic(
      example("three-servos"),
      {"loops.x.controller.law=periodic", "loops.y.controller.law=periodic", "loops.z.controller.law=periodic"},
      "none");
  BOOST_TEST(periodic.status == 1);
  BOOST_TEST(periodic.json("design.json")["cpus"]["ecu"]["load_bound"] > 1);
  BOOST_TEST(program({"design", example("three-servos")}).status == 0);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(external_response_times)

BOOST_AUTO_TEST_CASE(bounds_equal_the_published_task_sets) {
  int compared = 0;
  const Json sets = Json::parse(slurp(reference("data/tasksets.json")))["sets"];
  for (const Json& set : sets) {
    const Json& tasks = set["tasks"];
    if (!tasks[0].contains("R")) continue;
    Json scenario{{"duration", 1}};
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      const auto time = [&](const char* key) { return std::to_string(tasks[i].value(key, 0)) + " us"; };
      scenario["cpus"]["c"]["tasks"]["n" + std::to_string(i)] = {
          {"priority", i}, {"wcet", time("C")}, {"period", time("T")}, {"jitter", time("J")}, {"blocking", time("B")}};
    }
    const std::vector<Json> bounds = printed_bounds(scenario, "/cpus/c/tasks");
    for (std::size_t i = 0; i < tasks.size(); ++i)
      BOOST_TEST(bounds.at(i) == 1000 * tasks[i]["R"].get<std::int64_t>(), set["name"] << " task " << i);
    ++compared;
  }
  BOOST_TEST(compared == 21);
}

BOOST_AUTO_TEST_CASE(bounds_equal_the_published_can_sets) {
  const Json davis = Json::parse(slurp(reference("data/can/davis2007.json")))["example"];
  check_can_set(davis["messages"], davis["bitrate"], "wcrt_ms", davis["bytes"]);
  const Json broster = Json::parse(slurp(reference("data/can/broster2002.json")));
  check_can_set(broster["messages"], broster["bitrate"], "computed_davis_convention_ms", 0);
}

BOOST_AUTO_TEST_CASE(the_audit_passes_under_every_policy_and_the_automatic_budget) {
  for (const std::string policy : {"fixed_priority", "edf"}) {
    for (const std::string preemptive : {"true", "false"}) {
      BOOST_TEST(passes_audit(Run(reference("scenarios/reactor-mac-can.yaml"),
                                  {"cpus.ecu.policy=" + policy, "cpus.ecu.preemptive=" + preemptive,
                                   of_platform("delay_budget=auto"), "duration=3"})));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
