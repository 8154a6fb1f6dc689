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
  if (is_pid && by_chance(random, 0.6)) platform["trigger"] = "timer";
  if (by_chance(random, 0.7)) platform["bus"] = "net";
  return loop;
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

int trials(int usual) {
  const char* asked = std::getenv("ATTENSIM_TRIALS");
  return asked != nullptr ? std::stoi(asked) : usual;
}

}  // namespace attensim::test
