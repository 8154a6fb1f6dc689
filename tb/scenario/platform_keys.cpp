#include <attensim/controller/loop_setup.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/keywords.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace attensim {
namespace {

template <class Spec>
void check_reference(const Field& field, const std::vector<Spec>& specs, std::string_view section) {
  if (std::ranges::find(specs, field.text(), &Spec::name) != specs.end()) return;
  std::vector<std::string_view> names;
  names.reserve(specs.size());
  for (const Spec& spec : specs) names.push_back(spec.name);
  field.fail(
      fmt::format("{} is not among the {}; {}", in_quotes(field.text()), section, suggestion(field.text(), names)));
}

Value as_interval(Nanoseconds& interval) {
  return {[&](const Field& field) { interval = read_interval(field); }, [&] { return Json(format_time(interval)); },
          json_schema::time};
}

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

Value as_node_time(Nanoseconds& time) {
  Value value = as::time(time);
  value.read = [&](const Field& field) { time = field.time() > 0 ? read_interval(field) : 0; };
  return value;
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
  keys.add("sensor_lead", as_node_time(placement.sensor_lead),
           "How long before a timer's release a remote sensor samples")
      .by_default("the longest that a sample takes to arrive", [&] { loop.automatic_lead = true; })
      .only_if(has_timer);
  keys.add("sensor_time", as_node_time(placement.sensor_time), "What the sensor takes, from a sample until it is sent");
  keys.add("actuator_time", as_node_time(placement.actuator_time),
           "What the actuator takes, from a command until it can act");
}

}  // namespace

void declare_platform(Keys& keys, LoopSpec& loop, const Scenario& scenario) {
  Placement& placement = loop.config.placement;
  const bool has_cpu = !loop.cpu.empty();
  const bool has_bus = !loop.bus.empty();

  keys.add("cpu", as::text(loop.cpu), "The CPU that runs the controller").then([&](const Field& cpu) {
    check_reference(cpu, scenario.cpus, "cpus");
  });
  declare_priority(keys, placement.priority).written_if(has_cpu);
  keys.add("deadline", as::positive_time(placement.deadline), "Of a control job, after its release")
      .by_default("the first interval")
      .written_if(has_cpu);
  keys.add("bus", as::text(loop.bus), "The bus that carries samples and inputs").then([&](const Field& bus) {
    check_reference(bus, scenario.buses, "buses");
  });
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
    if (loop.is_ideal()) platform.fail("name a cpu, a bus or both; leave 'platform' out for an ideal loop");
  });
}

}  // namespace attensim
