#include <attensim/controller/control_loop.hpp>
#include <attensim/controller/loop_nodes.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/controller/sample_driven.hpp>
#include <attensim/controller/timer_driven.hpp>

#include <algorithm>

namespace attensim {
namespace {

LoopConfig checked(LoopConfig config) {
  const LawConfig& law = config.law;
  const auto require = [&](bool holds, const char* fault) {
    if (!holds) throw std::invalid_argument("loop " + config.name + ": " + fault);
  };
  require(kind_of(law).is_complete(law), "the law is not complete; pass it through design_controller()");
  require(law.intervals.size() <= most_intervals, "there are too many intervals");
  require((law.tracking || law.model.states() == config.plant.system.states()) &&
              law.model.inputs() == config.plant.system.inputs(),
          "the law's model and the plant differ in size");
  const Index outputs = config.plant.outputs();
  require(law.tracking ? law.tracking->C.rows() == outputs
                       : config.plant.C.size() == 0 && config.reference.set_points.empty(),
          "outputs and references need a law whose 'tracking' has a row of C for each output");
  require(std::ranges::all_of(config.reference.set_points,
                              [&](const SetPoint& point) { return point.value.size() == outputs; }),
          "a set-point needs an entry for each output");
  const Drift& drift = config.placement.drift;
  require(std::max(std::abs(drift.sensor), std::abs(drift.actuator)) <= most_drift && drift.sync > 0,
          "a clock may be off by up to 5%, and needs a period of synchronisation");
  require(config.placement.trigger == Trigger::sensor || traits_of(law).suits_timer(),
          "a timer needs a law with one period");
  require(law_context(config, nullptr).delay <= law.intervals.front(),
          "the delay budget exceeds the shortest interval");
  require(!traits_of(law).is_anytime() ||
              std::ranges::all_of(config.grants.list,
                                  [&](Nanoseconds grant) { return std::ranges::count(law.intervals, grant) > 0; }),
          "a listed grant is not one of the intervals");
  return config;
}

}  // namespace

ControlLoop::ControlLoop(const sc_core::sc_module_name& name, LoopConfig config, LoopPlatform platform,
                         std::uint64_t seed)
    : ControlLoop(name, std::move(config), platform, seed, nullptr) {}

ControlLoop::ControlLoop(const sc_core::sc_module_name& name, LoopConfig config, LoopPlatform platform,
                         std::uint64_t seed, std::unique_ptr<Law> law)
    : sc_module(name), config_(checked(std::move(config))), plant_("plant", config_.plant, seed) {
  const BusConfig* bus = platform.bus != nullptr ? &platform.bus->config() : nullptr;
  build(platform.cpu, {wiring_on(bus, config_), {platform.bus}}, seed, std::move(law));
}

ControlLoop::ControlLoop(const sc_core::sc_module_name& name, LoopConfig config, Cpu* cpu, const LoopNetwork& network,
                         std::uint64_t seed, std::unique_ptr<Law> law)
    : sc_module(name), config_(checked(std::move(config))), plant_("plant", config_.plant, seed) {
  build(cpu, network, seed, std::move(law));
}

void ControlLoop::build(Cpu* cpu, LoopNetwork network, std::uint64_t seed, std::unique_ptr<Law> law) {
  const Wiring& wiring = network.wiring;
  const BusConfig* bus = wiring.home();
  if (cpu == nullptr) ideal_cpu_ = std::make_unique<Cpu>("cpu", CpuConfig{});
  if (bus == nullptr) {
    ideal_link_ = std::make_unique<Bus>("link", BusConfig{.protocol = "ideal"});
    network.buses = {ideal_link_.get()};
  }
  const LatencyModel latency(config_, cpu != nullptr ? &cpu->config() : nullptr);
  if (!law && cpu != nullptr && config_.latency.kind == Latency::Kind::emulated)
    throw std::invalid_argument("only the attensim program emulates a core");
  if (!law) law = make_law(config_.law, law_context(config_, bus));

  nodes_ = std::make_unique<LoopNodes>(loop_format(config_, wiring), link_rules(config_, bus));
  const LoopLink& link = nodes_->link;
  const Placement& placement = config_.placement;
  const Drift& drift = placement.drift;
  const bool polls = polls_sensor(config_, bus);
  nodes_->sensor = std::make_unique<Sensor>(
      "sensor", link, plant_, network.buses, watch_of(config_, bus),
      SensorSetup{wiring.sensor, {drift.sensor, drift.sync}, placement.sensor_time, polls, seed});
  ControllerParts parts{
      config_,           link, std::move(law), latency, cpu != nullptr ? *cpu : *ideal_cpu_, network.buses,
      wiring.controller, seed};
  if (placement.trigger == Trigger::timer) {
    nodes_->controller =
        std::make_unique<TimerDrivenController>("controller", std::move(parts), polls ? nodes_->sensor.get() : nullptr);
  } else {
    nodes_->controller = std::make_unique<SampleDrivenController>("controller", std::move(parts));
  }
  nodes_->actuator =
      std::make_unique<Actuator>("actuator", link, plant_, network.buses,
                                 ActuatorSetup{wiring.actuator, {drift.actuator, drift.sync}, placement.actuator_time});
  for (const Leg& leg : link.format.legs()) {
    if (leg.is_relayed) nodes_->relays.emplace_back(sc_core::sc_gen_unique_name("relay"), link, leg, network.buses);
  }
}

ControlLoop::~ControlLoop() = default;

}  // namespace attensim
