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
  keys.add("compensation", as::choice(placement.compensation, keywords::compensations),
           "Whether the controller predicts the state over the delay");
  keys.add("delay_budget", as_delay_budget(loop), "The time from a sample to its input, at most the first interval")
      .by_default("auto, which is the delay bound", [&] { loop.automatic_budget = true; });
  keys.add("watchdog", as_interval(placement.watchdog), "How long the sensor waits for an answer")
      .by_default("1.25 times the delay bound");
  keys.finally([&](const Field& platform) {
    if (loop.is_ideal()) platform.fail("name a cpu, a bus or both; leave 'platform' out for an ideal loop");
  });
}

}  // namespace attensim
