#include "support/random_scenario.hpp"

#include "support/plants.hpp"

#include <attensim/scenario/write.hpp>

namespace attensim::test {
namespace {

std::string one_of(RandomStream& random, const std::vector<std::string_view>& words) {
  return std::string(words.at(random.between(0, std::ssize(words) - 1)));
}

bool by_chance(RandomStream& random, double chance) { return random.uniform() < chance; }

Json random_releases(RandomStream& random, Nanoseconds period) {
  Json timing{{"period", format_time(period)}, {"offset", format_time(random.between(0, 3) * period / 4)}};
  if (by_chance(random, 0.5)) timing["deadline"] = format_time(random.between(1, 4) * period);
  if (by_chance(random, 0.3)) timing["jitter"] = format_time(random.between(0, period / 2));
  return timing;
}

Json random_processor(RandomStream& random) {
  Json cpu{{"policy", one_of(random, {"fixed_priority", "edf", "rate_monotonic", "deadline_monotonic"})},
           {"preemptive", by_chance(random, 0.7)},
           {"context_switch", format_time(random.between(0, 1) * 10 * microsecond)},
           {"on_miss", one_of(random, {"continue", "abort", "skip_next"})}};
  for (std::int64_t i = random.between(0, 3); i > 0; --i) {
    const Nanoseconds period = random.between(5, 40) * millisecond;
    Json& task = cpu["tasks"]["task" + std::to_string(i)] = random_releases(random, period);
    const Nanoseconds wcet = random.between(1, 15) * period / 100;
    task["wcet"] = format_time(wcet);
    task["bcet"] = format_time(wcet / random.between(1, 2));
    task["priority"] = random.between(0, 5);
  }
  return cpu;
}

Json random_network(RandomStream& random) {
  Json bus{{"protocol", one_of(random, {"can", "can_fd", "tdma", "on_chip"})},
           {"bitrate", 250'000 * random.between(1, 4)},
           {"clock", 20'000 * random.between(1, 5)},
           {"arbitration", one_of(random, {"fixed_priority", "round_robin"})}};
  for (std::int64_t i = random.between(0, 3); i > 0; --i) {
    Json& message = bus["messages"]["message" + std::to_string(i)] =
        random_releases(random, random.between(1, 20) * millisecond);
    message["id"] = 0x80 * random.between(0, 5) + 0x40 + i;
    message["bytes"] = random.between(0, 8);
  }
  return bus;
}

Json random_controller(RandomStream& random) {
  Json controller{{"law", one_of(random, {"mac", "aac", "self_triggered", "periodic", "event_triggered", "sampled"})},
                  {"alpha", 0.2 + 2 * random.uniform()},
                  {"solver", one_of(random, {"dense", "dense", "lp_solve"})},
                  {"select", one_of(random, {"center", "min_input", "lookahead"})},
                  {"grants", one_of(random, {"uniform", "scheduler"})},
                  {"guard", by_chance(random, 0.2)}};
  if (by_chance(random, 0.4)) controller["latency"] = format_time(random.between(1, 40) * 100 * microsecond);
  return controller;
}

Json random_loop(RandomStream& random) {
  const Index n = random.between(1, 4);
  // Plain integrators are steered to zero in one step, which leaves only rounding error.
  const Matrix A = (by_chance(random, 0.15) ? 0 : 1.5) * random_matrix(random, n, n);
  const Matrix B = random_matrix(random, n, A.isZero() ? n : random.between((n + 1) / 2, 2));
  Json loop{{"plant",
             {{"A", matrix_json(A)},
              {"B", matrix_json(B)},
              {"x0", vector_json(random_matrix(random, n, 1))},
              {"step", "5 ms"}}},
            {"controller", random_controller(random)}};
  if (loop["controller"]["law"] == "sampled" || by_chance(random, 0.3))
    loop["plant"]["uncertainty"] = n < 3 && by_chance(random, 0.5) ? 0.01 : 0;
  const std::int64_t resources = random.between(0, 7);
  if (resources == 0) return loop;
  Json& platform = loop["platform"] = {{"priority", random.between(0, 5)},
                                       {"encoding", one_of(random, {"float32", "float32", "float64"})}};
  if (resources != 1) platform["cpu"] = "ecu";
  if (resources != 2) platform["bus"] = "net";
  if (by_chance(random, 0.15)) platform["watchdog"] = format_time(random.between(1, 100) * 200 * microsecond);
  return loop;
}

/// A lag that follows two set-points, under a PID or a designed law, with nodes that take time.
Json random_tracking_loop(RandomStream& random) {
  const auto some_time = [&] { return format_time(random.between(0, 1) * random.between(1, 20) * 100 * microsecond); };
  Json loop =
      Json::parse(R"({"plant": {"A": -1, "B": 2, "step": "5 ms", "uncertainty": 0.02}, "platform": {"cpu": "ecu"},
                              "reference": [{"at": 0, "value": 1}, {"value": -1}]})");
  loop["reference"][1]["at"] = format_time(random.between(1, 400) * millisecond);
  const bool is_pid = by_chance(random, 0.7);
  loop["controller"] = {{"intervals", format_time(random.between(10, 60) * millisecond)}, {"latency", some_time()}};
  loop["controller"].update(is_pid ? Json{{"pid", {{"kp", 3}, {"ki", 5}}}} : Json{{"alpha", 2}});
  Json& platform = loop["platform"];
  platform.update({{"priority", random.between(0, 5)}, {"sensor_time", some_time()}, {"actuator_time", some_time()}});
  if (is_pid && by_chance(random, 0.2)) platform["sensor_time"] = format_time(random.between(10, 150) * millisecond);
  if (is_pid && by_chance(random, 0.6)) platform["trigger"] = "timer";
  if (by_chance(random, 0.7)) platform["bus"] = "net";
  return loop;
}

void add_cores_and_locks(RandomStream& random, Json& scenario) {
  Json& cpu = scenario["cpus"]["ecu"];
  const std::int64_t cores = random.between(1, 3);
  cpu["cores"] = cores;
  cpu["locking"] = cpu["policy"] == "edf" ? one_of(random, {"none", "inheritance"})
                                          : one_of(random, {"none", "inheritance", "ceiling"});
  for (Json& task : cpu["tasks"]) {
    if (by_chance(random, 0.3)) task["affinity"] = random.between(0, cores - 1);
    if (by_chance(random, 0.3)) task["probability"] = 0.5;
    if (by_chance(random, 0.4)) continue;
    task["wcet"] = task["bcet"] = nullptr;
    for (std::int64_t k = random.between(1, 3); k > 0; --k)
      task["segments"].push_back(
          {{"time", format_time(random.between(1, 8) * 100 * microsecond)}, {"lock", one_of(random, {"p", "q"})}});
  }
  for (Json& loop : scenario["loops"]) {
    if (loop.contains("platform") && loop["platform"].contains("cpu") && by_chance(random, 0.3))
      loop["platform"]["affinity"] = random.between(0, cores - 1);
  }
}

void add_can_parts(RandomStream& random, Json& bus) {
  if (bus["protocol"] != "can" && bus["protocol"] != "can_fd") return;
  const std::string node = one_of(random, {"body", "ecu", "bridge"});
  bus["nodes"][node] = {{"queue", one_of(random, {"fifo", "priority"})}, {"mailboxes", random.between(1, 3)}};
  for (Json& message : bus["messages"]) message["node"] = by_chance(random, 0.5) ? Json(node) : Json();
  std::string log;
  for (int k = 0; k < 40; ++k)
    log +=
        "(0." + std::to_string(random.between(100'000, 999'999)) + ") can0 0" + one_of(random, {"10", "F0"}) + "#00\n";
  if (by_chance(random, 0.3)) bus["replay"]["log"] = log;
}

Json random_ethernet(RandomStream& random) {
  Json bus =
      Json::parse(R"({"protocol": "ethernet", "propagation": "50 ns", "switches": {"s1": {"delay": "5 us"}, "s2": {}},
      "links": [["s1", "s2"], ["bridge", "s1"], ["camera", "s1"], ["sensor", "s1"], ["ecu", "s2"], ["controller", "s2"], ["actuator", "s2"]],
      "messages": {"video": {"from": "camera", "to": "ecu", "frame_bytes": 1000, "period": "5 ms", "deadline": "1 s"}}})");
  const std::int64_t pcp = random.between(5, 7);
  bus["messages"]["video"].update({{"pcp", pcp}, {"burst", random.between(1, 10)}});
  if (by_chance(random, 0.2)) bus["switches"]["s1"]["queue"] = 2;
  if (by_chance(random, 0.4)) bus["shapers"] = {{{"from", "s1"}, {"to", "s2"}, {"pcp", pcp}, {"idle_slope", 50e6}}};
  if (by_chance(random, 0.4))
    bus["gates"] = Json::parse(
        R"([{"from": "s1", "to": "s2", "schedule": [{"open": [6], "for": "200 us"}, {"open": [5, 7], "for": "300 us"}]}])");
  return bus;
}

void spread_loop(RandomStream& random, Json& platform) {
  for (const char* key : {"bus", "sensor_bus", "actuator_bus"}) platform[key] = one_of(random, {"net", "far", "tsn"});
  if (by_chance(random, 0.3)) platform["sensor_bus"] = platform["actuator_bus"] = nullptr;
  platform["pcp"] = random.between(5, 7);
  const auto some_drift = [&] {
    return 1e-6 * static_cast<double>(random.between(-3, 3) * (by_chance(random, 0.2) ? 1000 : 50));
  };
  if (by_chance(random, 0.6)) platform["drift"] = {{"sensor", some_drift()}, {"actuator", some_drift()}};
}

}  // namespace

Json random_scenario(RandomStream& random) {
  Json scenario{{"duration", format_time(random.between(1, 60) * 50 * millisecond)}, {"seed", random.between(1, 1000)}};
  scenario["cpus"]["ecu"] = random_processor(random);
  scenario["buses"]["net"] = random_network(random);
  for (std::int64_t i = random.between(1, 3); i > 0; --i)
    scenario["loops"]["loop" + std::to_string(i)] = random_loop(random);
  if (by_chance(random, 0.4)) scenario["loops"]["tracker"] = random_tracking_loop(random);
  return scenario;
}

Json random_hardware_scenario(RandomStream& random) {
  Json scenario = random_scenario(random);
  add_cores_and_locks(random, scenario);
  Json& buses = scenario["buses"];
  buses["far"] = random_network(random);
  buses["tsn"] = random_ethernet(random);
  for (const char* name : {"net", "far"}) add_can_parts(random, buses[name]);
  if (by_chance(random, 0.25)) buses[one_of(random, {"net", "far", "tsn"})]["loss"] = 0.1;
  scenario["gateways"] = {
      {"bridge", {{"buses", {"net", "tsn"}}, {"delay", "100 us"}}},
      {"link", {{"buses", {"net", "far"}}, {"delay", format_time(random.between(0, 1) * millisecond)}}}};
  for (Json& loop : scenario["loops"]) {
    if (loop.contains("platform") && loop["platform"].contains("bus")) spread_loop(random, loop["platform"]);
  }
  return scenario;
}

int trials(int usual) {
  const char* asked = std::getenv("ATTENSIM_TRIALS");
  return asked != nullptr ? std::stoi(asked) : usual;
}

}  // namespace attensim::test
