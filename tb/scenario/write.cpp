#include <attensim/bus/protocol.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/scenario/keywords.hpp>
#include <attensim/scenario/write.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

Json times_json(const std::vector<Nanoseconds>& times) {
  Json list = Json::array();
  for (const Nanoseconds time : times) list.push_back(format_time(time));
  return list;
}

Json plant_json(const LoopSpec& loop) {
  const PlantConfig& plant = loop.config.plant;
  Json json;
  json["A"] = matrix_json(plant.system.A);
  json["B"] = matrix_json(plant.system.B);
  json["x0"] = vector_json(plant.x0);
  json["integrator"] = keywords::integrators.name_of(plant.integrator);
  json["step"] = format_time(plant.step);
  if (plant.process_noise.size() > 0) json["disturbance"]["std"] = vector_json(plant.process_noise);
  for (const Kick& kick : plant.kicks)
    json["disturbance"]["kicks"].push_back({{"at", format_time(kick.at)}, {"dx", vector_json(kick.dx)}});
  if (plant.measurement_noise.size() > 0) json["noise"]["std"] = vector_json(plant.measurement_noise);
  if (plant.saturation.size() > 0) json["saturation"] = vector_json(plant.saturation);
  if (loop.has_own_model)
    json["model"] = {{"A", matrix_json(loop.config.law.model.A)}, {"B", matrix_json(loop.config.law.model.B)}};
  return json;
}

Json controller_json(const LoopSpec& loop) {
  const LawConfig& law = loop.config.law;
  const Grants& grants = loop.config.grants;
  const Latency& latency = loop.config.latency;
  Json json;
  json["law"] = law.name;
  json["alpha"] = law.alpha;
  json["K"] = matrix_json(law.K);
  json["P"] = matrix_json(law.P);
  json["beta"] = law.beta;
  if (loop.goals.Q.size() > 0) json["weights"]["Q"] = matrix_json(loop.goals.Q);
  if (loop.goals.R.size() > 0) json["weights"]["R"] = matrix_json(loop.goals.R);
  if (loop.goals.gain > 0) json["gain"] = loop.goals.gain;
  json["intervals"] = times_json(law.intervals);
  if (!law.rates.empty()) json["rates"] = law.rates;
  json["grants"] =
      grants.kind == Grants::Kind::listed ? times_json(grants.list) : Json(keywords::grants.name_of(grants.kind));
  if (const auto budget = reserved_budget(loop.config))
    json["reservation"] = {{"budget", format_time(*budget)}, {"slack_share", grants.slack_share}};
  json["guard"] = loop.config.guard_period > 0 ? Json(format_time(loop.config.guard_period)) : Json(false);
  json["select"] = selections().name_of(law.select);
  json["solver"] = law.solver;
  if (law.iteration_limit > 0) json["iteration_limit"] = law.iteration_limit;
  json["latency"] = latency.kind == Latency::Kind::fixed ? format_time(latency.time)
                                                         : std::string(keywords::latencies.name_of(latency.kind));
  json["latency_scale"] = latency.scale;
  json["precision"] = keywords::precisions.name_of(latency.precision);
  return json;
}

Json platform_json(const LoopSpec& loop) {
  const Placement& placement = loop.config.placement;
  Json json;
  if (!loop.cpu.empty()) {
    json["cpu"] = loop.cpu;
    json["priority"] = placement.priority;
    json["deadline"] = format_time(placement.deadline);
  }
  if (!loop.bus.empty()) {
    json["bus"] = loop.bus;
    json["first_id"] = placement.first_id;
    json["extended"] = placement.extended;
  }
  json["encoding"] = keywords::encodings.name_of(placement.encoding);
  json["compensation"] = keywords::compensations.name_of(placement.compensation);
  json["delay_budget"] = format_time(placement.delay_budget);
  json["watchdog"] = format_time(placement.watchdog);
  return json;
}

Json timing_json(const Timing& timing) {
  Json json;
  json["period"] = format_time(timing.period);
  json["deadline"] = format_time(timing.relative_deadline());
  json["offset"] = format_time(timing.offset);
  json["jitter"] = format_time(timing.jitter);
  if (timing.stop != never) json["stop"] = format_time(timing.stop);
  return json;
}

Json cpu_json(const CpuSpec& cpu) {
  Json json;
  json["clock"] = format_rate(cpu.config.clock, "Hz");
  json["core"] = cpu.config.core;
  json["policy"] = cpu.config.policy;
  json["preemptive"] = cpu.config.preemptive;
  json["context_switch"] = format_time(cpu.config.context_switch);
  Json& tasks = json["tasks"] = Json::object();
  for (const Task& task : cpu.tasks) {
    Json& entry = add_member(tasks, task.name, timing_json(task.timing));
    entry["wcet"] = format_time(task.wcet);
    entry["bcet"] = format_time(task.bcet);
    entry["priority"] = task.priority;
    entry["blocking"] = format_time(task.blocking);
    entry["on_miss"] = keywords::miss_policies.name_of(task.on_miss);
  }
  return json;
}

Json bus_config_json(const BusConfig& config) {
  Json json;
  json["protocol"] = config.protocol;
  if (config.protocol == "on_chip") {
    json["clock"] = format_rate(config.clock, "Hz");
    json["width"] = config.width;
    json["arbitration"] = keywords::arbitrations.name_of(config.arbitration);
  } else {
    json["bitrate"] = format_rate(config.bitrate, "bit/s");
  }
  if (is_can(config)) json["stuffing"] = keywords::stuffings.name_of(config.stuffing);
  if (config.protocol == "can_fd") json["data_bitrate"] = format_rate(config.data_bitrate, "bit/s");
  if (config.protocol == "tdma") {
    json["slot"] = format_time(config.slot);
    json["slot_bytes"] = config.slot_bytes;
    json["overhead_bits"] = config.overhead_bits;
    Json& slots = json["slots"] = Json::array();
    for (const std::string& owner : config.slots) slots.push_back(owner.empty() ? Json() : Json(owner));
  }
  json["loss"] = config.faults.loss;
  if (is_can(config)) json["error_rate"] = config.faults.error_rate;
  for (const auto& [from, to] : config.faults.outages)
    json["outages"].push_back({{"from", format_time(from)}, {"to", format_time(to)}});
  for (const auto& [id, nth] : config.faults.drops) json["drop"].push_back({{"id", id}, {"nth", nth}});
  return json;
}

Json bus_json(const BusSpec& bus) {
  Json json = bus_config_json(bus.config);
  Json& messages = json["messages"] = Json::object();
  for (const Message& message : bus.messages) {
    Json& entry = add_member(messages, message.name, timing_json(message.timing));
    entry["soft_deadline"] = message.soft_deadline;
    entry["id"] = message.id;
    entry["extended"] = message.extended;
    if (bus.config.protocol == "can_fd") {
      entry["fd"] = message.fd;
      entry["bit_rate_switch"] = message.bit_rate_switch;
    }
    entry["bytes"] = message.bytes;
    if (message.data) entry["data"] = fmt::format("{:02x}", fmt::join(*message.data, ""));
  }
  return json;
}

}  // namespace

Json vector_json(const Vector& vector) { return std::vector<double>(vector.begin(), vector.end()); }

Json matrix_json(const Matrix& matrix) {
  Json rows = Json::array();
  for (Index i = 0; i < matrix.rows(); ++i) rows.push_back(vector_json(matrix.row(i)));
  return rows;
}

Json scenario_json(const Scenario& scenario) {
  Json json;
  json["version"] = Scenario::version;
  json["duration"] = format_time(scenario.duration);
  json["seed"] = scenario.seed;
  for (const char* section : {"loops", "cpus", "buses"}) json[section] = Json::object();
  for (const LoopSpec& loop : scenario.loops) {
    Json& entry = add_member(json["loops"], loop.config.name, Json::object());
    entry["plant"] = plant_json(loop);
    entry["controller"] = controller_json(loop);
    if (!loop.is_ideal()) entry["platform"] = platform_json(loop);
  }
  for (const CpuSpec& cpu : scenario.cpus) add_member(json["cpus"], cpu.name, cpu_json(cpu));
  for (const BusSpec& bus : scenario.buses) add_member(json["buses"], bus.name, bus_json(bus));
  if (!scenario.requirements.json().empty()) json["requirements"] = scenario.requirements.json();
  return json;
}

}  // namespace attensim
