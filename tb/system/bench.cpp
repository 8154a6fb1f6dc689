#include <attensim/controller/loop_setup.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/laws/decay_kind.hpp>
#include <attensim/system/bench.hpp>
#include <attensim/target/c_law.hpp>
#include <attensim/target/emulated_law.hpp>

#include <fmt/format.h>

// Module names seed the random streams, so changing one changes every stored run.
namespace attensim {
namespace {

/// The jobs and frames that may wait at once, shared among the CPUs and buses. They take about 200 MB.
constexpr std::size_t most_backlog = 500'000;
constexpr std::size_t least_share = 10'000;

template <class Part>
Part* find_part(std::deque<Part>& parts, const std::string& name) {
  const auto part = std::ranges::find_if(parts, [&](const Part& candidate) { return candidate.spec.name == name; });
  return part == parts.end() ? nullptr : &*part;
}

/// Null where the registered law will do.
std::unique_ptr<Law> special_law(const LoopSpec& spec, const Bench::CpuPart* cpu, const BusConfig* bus) {
  const LoopConfig& loop = spec.config;
  const bool is_emulated = cpu != nullptr && loop.latency.kind == Latency::Kind::emulated;
  if (kind_of(loop.law).has_source())
    return make_c_law(loop.law, {spec.source.path, loop.latency.precision, is_emulated ? cpu->spec.config.core : "",
                                 spec.source_timeout});
  if (!is_emulated) return nullptr;
  return make_emulated_law(loop.law, law_context(loop, bus), cpu->spec.config.core, loop.latency.precision);
}

LoopNetwork network_of(const LoopSpec& loop, std::deque<Bench::BusPart>& buses, const Scenario& scenario) {
  LoopNetwork network{scenario.wiring_of(loop), {}};
  for (Bench::BusPart& part : buses) network.buses.push_back(&part.bus);
  return network;
}

void require_watched(const SharedResource& resource, std::size_t watched) {
  if (resource.initiators().size() == watched) return;
  throw RunError(fmt::format("{} was attached to {} after the traces were opened; attach it before the run",
                             resource.initiators()[watched]->name(), resource.basename()));
}

}  // namespace

Bench::CpuPart::CpuPart(const CpuSpec& given, std::uint64_t seed)
    : spec(given), cpu(("cpu:" + spec.name).c_str(), spec.config), monitor(cpu) {
  for (const Task& task : spec.tasks) {
    tasks.emplace_back(fmt::format("task:{}:{}", spec.name, task.name).c_str(), task, cpu, seed);
    monitor.watch(task.name);
  }
}

Bench::BusPart::BusPart(const BusSpec& given, std::uint64_t seed)
    : spec(given), bus(("bus:" + spec.name).c_str(), spec.config, seed), monitor(bus) {
  for (const Message& message : spec.messages) {
    messages.emplace_back(fmt::format("message:{}:{}", spec.name, message.name).c_str(), message, bus, seed);
    monitor.watch({&messages.back().message(), 1});
  }
  if (!spec.recording) return;
  replay.emplace(("replay:" + spec.name).c_str(), *spec.recording, bus);
  monitor.watch(spec.recording->messages);
}

Bench::LoopPart::LoopPart(const LoopSpec& given, CpuPart* cpu, std::deque<BusPart>& all_buses, const Scenario& scenario)
    : spec(given),
      loop(("loop:" + spec.config.name).c_str(), spec.config, cpu != nullptr ? &cpu->cpu : nullptr,
           network_of(spec, all_buses, scenario), scenario.seed, special_law(spec, cpu, scenario.bus_of(spec))),
      monitor(("monitor:" + spec.config.name).c_str(), spec, loop, scenario.duration) {
  if (cpu != nullptr) cpu->monitor.watch(spec.config.name);
  if (spec.bus.empty()) return;
  for (const Leg& leg : loop.nodes().link.format.legs()) all_buses[leg.bus].monitor.watch(leg.frames);
}

Bench::Bench(const sc_core::sc_module_name& name, const Scenario& given) : sc_module(name), scenario(given) {
  for (const CpuSpec& cpu : scenario.cpus) cpus.emplace_back(cpu, scenario.seed);
  for (const BusSpec& bus : scenario.buses) buses.emplace_back(bus, scenario.seed);
  for (const LoopSpec& loop : scenario.loops) {
    loops.emplace_back(loop, find_part(cpus, loop.cpu), buses, scenario);
  }
  const std::size_t share = std::max(most_backlog / std::max<std::size_t>(cpus.size() + buses.size(), 1), least_share);
  for (CpuPart& part : cpus) part.cpu.limit_backlog(share);
  for (BusPart& part : buses) part.bus.limit_backlog(share);
}

void Bench::watch_guests() {
  for (CpuPart& part : cpus) part.monitor.watch_guests(part.cpu);
  for (BusPart& part : buses) part.monitor.watch_guests(part.bus);
}

void Bench::end_of_elaboration() {
  for (const CpuPart& part : cpus) require_watched(part.cpu, part.monitor.initiators());
  for (const BusPart& part : buses) require_watched(part.bus, part.monitor.initiators());
}

bool Bench::is_overwhelmed() const {
  return std::ranges::any_of(cpus, [](const CpuPart& part) { return part.cpu.overwhelmed_at() != never; }) ||
         std::ranges::any_of(buses, [](const BusPart& part) { return part.bus.overwhelmed_at() != never; });
}

void Bench::conclude() {
  for (LoopPart& part : loops) part.monitor.conclude();
  for (CpuPart& part : cpus) part.cpu.conclude();
  for (BusPart& part : buses) part.bus.conclude();
}

}  // namespace attensim
