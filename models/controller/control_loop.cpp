#include <attensim/controller/control_loop.hpp>
#include <attensim/controller/loop_nodes.hpp>
#include <attensim/controller/loop_setup.hpp>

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
  require(law.model.states() == config.plant.system.states() && law.model.inputs() == config.plant.system.inputs(),
          "the law's model and the plant differ in size");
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
  if (platform.cpu == nullptr) ideal_cpu_ = std::make_unique<Cpu>("cpu", CpuConfig{});
  if (platform.bus == nullptr) ideal_link_ = std::make_unique<Bus>("link", BusConfig{.protocol = "ideal"});
  Cpu& cpu = platform.cpu != nullptr ? *platform.cpu : *ideal_cpu_;
  Bus& bus = platform.bus != nullptr ? *platform.bus : *ideal_link_;
  const BusConfig* real_bus = platform.bus != nullptr ? &bus.config() : nullptr;
  const LatencyModel latency(config_, platform.cpu != nullptr ? &cpu.config() : nullptr);
  const LawContext context = law_context(config_, real_bus);
  if (!law && platform.cpu != nullptr && config_.latency.kind == Latency::Kind::emulated)
    throw std::invalid_argument("only the attensim program emulates a core");
  if (!law) law = make_law(config_.law, context);

  nodes_ = std::make_unique<LoopNodes>(LoopNodes{.link = {.format = loop_format(config_, real_bus),
                                                          .intervals = config_.law.intervals,
                                                          .delay = context.delay,
                                                          .watchdog = watchdog_time(config_)}});
  const LoopLink& link = nodes_->link;
  nodes_->sensor =
      std::make_unique<Sensor>("sensor", link, plant_, bus,
                               kind_of(config_.law).make_watch(config_.law, context, guard_settings(config_)), seed);
  nodes_->controller =
      std::make_unique<ControllerCore>("controller", config_, link, std::move(law), latency, cpu, bus, seed);
  nodes_->actuator = std::make_unique<Actuator>("actuator", link, plant_, bus);
}

ControlLoop::~ControlLoop() = default;

}  // namespace attensim
