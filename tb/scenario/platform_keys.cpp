#include <attensim/bus/ethernet/topology.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/keywords.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace attensim {
namespace {

Value as_delay_budget(LoopSpec& loop) {
  static constexpr std::array<std::string_view, 1> automatic{"auto"};
  Nanoseconds& budget = loop.config.placement.delay_budget;
  return {[&](const Field& field) {
            loop.automatic_budget = field.says(automatic.front());
            if (!loop.automatic_budget) budget = field.time();
          },
          [&] { return Json(format_time(budget)); },
          [] { return json_schema::either(json_schema::keyword(automatic), json_schema::time()); }};
}

Value as_drift(double& drift) {
  const auto read = [&](const Field& field) {
    const std::string text = lowercase(trimmed(field.text()));
    const auto [unit, parts] = text.ends_with("ppm") ? std::pair(3, 1e6)
                               : text.ends_with('%') ? std::pair(1, 100.0)
                                                     : std::pair(0, 1.0);
    drift = field.parsed([&, size = text.size() - unit](std::string_view) {
      return parse_real(trimmed(text.substr(0, size)));
    }) / parts;
    if (std::abs(drift) > most_drift) field.fail("a clock may be off by up to 5%; write it as in '100 ppm'");
  };
  return {read, [&] { return Json(drift); }, json_schema::number_or_text};
}

void declare_drift(Keys& keys, Drift& drift) {
  keys.add("sensor", as_drift(drift.sensor), "By how much its clock runs faster, as in '100 ppm'");
  keys.add("actuator", as_drift(drift.actuator), "The same for the actuator");
  keys.add("sync", as_interval(drift.sync), "How often a time service measures their offsets");
}

void declare_node_names(Keys& keys, LoopSpec& loop) {
  NodeNames& names = loop.config.placement.nodes;
  keys.add("sensor", as::name(names.sensor), "Its station on Ethernet, or its node on CAN");
  keys.add("controller", as::name(names.controller), "The same for the controller")
      .by_default("the CPU's name, or else 'controller'");
  keys.add("actuator", as::name(names.actuator), "The same for the actuator");
}

void declare_places(Keys& keys, LoopSpec& loop, const Scenario& scenario) {
  Placement& placement = loop.config.placement;
  const auto check_bus = [&](const Field& bus) { find_named(bus, scenario.buses, "buses"); };
  // Where no name means anything, none is written, as none is then checked.
  const auto is_named = [&](const Seat& seat) {
    const BusConfig& bus = scenario.buses[seat.bus].config;
    return protocol_of(bus).is_switched || std::ranges::count(bus.nodes, seat.node, &BusNode::name) > 0;
  };
  const auto write_names = [&, is_named] {
    const Wiring wiring = scenario.wiring_of(loop);
    Json names;
    for (const auto& [role, seat] :
         {std::pair{"sensor", wiring.sensor}, {"controller", wiring.controller}, {"actuator", wiring.actuator}}) {
      if (wiring.home() != nullptr && is_named(seat)) names[role] = seat.node;
    }
    return names;
  };
  const auto has_network = [&] {
    return std::ranges::any_of(scenario.buses_of(loop),
                               [&](std::size_t bus) { return protocol_of(scenario.buses[bus].config).is_switched; });
  };

  keys.add("bus", as::text(loop.bus), "The bus that carries samples and inputs, or else the controller's")
      .then(check_bus);
  keys.add("sensor_bus", as::text(loop.sensor_bus), "The sensor's, beyond a gateway")
      .by_default("'bus'")
      .then(check_bus);
  keys.add("actuator_bus", as::text(loop.actuator_bus), "The actuator's, beyond a gateway")
      .by_default("'bus'")
      .then(check_bus);
  keys.next([&](const Field& platform) {
    if (!loop.cpu.empty()) placement.nodes.controller = loop.cpu;
    if (loop.bus.empty() && (platform["sensor_bus"] || platform["actuator_bus"]))
      platform["bus"].fail("this key is needed beside sensor_bus or actuator_bus, to say where the controller is");
  });
  keys.add("nodes", as::map([&](Keys& inner) { declare_node_names(inner, loop); }),
           "What its nodes are called on their buses")
      .written_as(write_names);
  keys.add("pcp", as::integer(placement.pcp, 0, ethernet::classes - 1), "The class of its frames on Ethernet")
      .written_if(has_network());
  keys.add("drift", as::map([&](Keys& inner) { declare_drift(inner, placement.drift); }),
           "Of its nodes' clocks, against the controller's")
      .written_if(placement.drift.any());
}

void declare_release(Keys& keys, LoopSpec& loop, const Scenario& scenario) {
  Placement& placement = loop.config.placement;
  const auto has_timer = [&] { return placement.trigger == Trigger::timer; };

  keys.add("trigger", as::choice(placement.trigger, keywords::triggers),
           "What releases a control job: a sample, or a timer")
      .then([&, has_timer](const Field& trigger) {
        if (!has_timer() || traits_of(loop.config.law).suits_timer()) return;
        trigger.fail(fmt::format("a timer needs a law with one period, such as sampled or pid, and {} has none",
                                 loop.config.law.name));
      });
  keys.add("on_miss", as::choice(placement.on_miss, keywords::miss_policies),
           "What follows when a timer's job misses its deadline")
      .by_default("the CPU's",
                  [&] {
                    if (!loop.cpu.empty())
                      placement.on_miss = std::ranges::find(scenario.cpus, loop.cpu, &CpuSpec::name)->on_miss;
                  })
      .only_if(has_timer);
  keys.add("sensor_lead", as_delay(placement.sensor_lead), "How long before a timer's release a remote sensor samples")
      .by_default("the longest that a sample takes to arrive", [&] { loop.automatic_lead = true; })
      .only_if(has_timer);
  keys.add("sensor_time", as_delay(placement.sensor_time), "What the sensor takes, from a sample until it is sent");
  keys.add("actuator_time", as_delay(placement.actuator_time),
           "What the actuator takes, from a command until it can act");
}

}  // namespace

void declare_platform(Keys& keys, LoopSpec& loop, const Scenario& scenario) {
  Placement& placement = loop.config.placement;
  const bool has_cpu = !loop.cpu.empty();
  const bool has_bus = !loop.bus.empty();

  keys.add("cpu", as::text(loop.cpu), "The CPU that runs the controller").then([&](const Field& cpu) {
    find_named(cpu, scenario.cpus, "cpus");
  });
  declare_priority(keys, placement.priority).written_if(has_cpu);
  keys.add("deadline", as::positive_time(placement.deadline), "Of a control job, after its release")
      .by_default("the first interval")
      .written_if(has_cpu);
  declare_affinity(keys, placement.affinity, [&] { return loop.cpu.empty() ? 1 : scenario.cpu_of(loop)->cores; });
  declare_places(keys, loop, scenario);
  keys.add("first_id", as::integer(placement.first_id, 0, largest_message_id),
           "The loop's frames take consecutive identifiers from this one")
      .by_default("the first that is free from 0x100", [&] { loop.automatic_id = true; })
      .written_if(has_bus);
  keys.add("extended", as::boolean(placement.extended), "Whether the identifiers have 29 bits").written_if(has_bus);
  keys.add("encoding", as::choice(placement.encoding, keywords::encodings), "How numbers are sent");
  declare_release(keys, loop, scenario);
  keys.add("compensation", as::choice(placement.compensation, keywords::compensations),
           "Whether an input is held back for the delay budget, over which the law predicts")
      .by_default("predict, but none under a timer and for a controller of your own",
                  [&] {
                    if (runs_free(loop.config)) placement.compensation = Compensation::none;
                  })
      .then([&](const Field& compensation) {
        if (placement.trigger == Trigger::timer && placement.compensation == Compensation::predict)
          compensation.fail("a timer's job writes when it ends; leave this key out");
      });
  keys.add("delay_budget", as_delay_budget(loop), "The time from a sample to its input, at most the first interval")
      .by_default("auto, which is the delay bound", [&] { loop.automatic_budget = true; });
  keys.add("watchdog", as_interval(placement.watchdog), "How long the sensor waits for an answer")
      .by_default("1.25 times the delay bound");
  keys.finally([&](const Field& platform) {
    if (loop.bus.empty() && placement.drift.any())
      platform["drift"].fail("without a bus, sensor and actuator are part of the controller's node and have its clock");
    if (loop.is_ideal()) platform.fail("name a cpu, a bus or both; leave 'platform' out for an ideal loop");
  });
}

}  // namespace attensim
