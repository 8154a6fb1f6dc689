#pragma once

#include <attensim/bus/bus.hpp>
#include <attensim/controller/loop_config.hpp>
#include <attensim/cpu/cpu.hpp>
#include <attensim/plant/plant.hpp>

namespace attensim {

class Law;
struct LoopNetwork;
struct LoopNodes;

/// What a loop runs on. Without a CPU it computes in no time, and without a bus it communicates in no time.
struct LoopPlatform {
  Cpu* cpu = nullptr;
  Bus* bus = nullptr;
};

/// A plant with its sensor, controller and actuator, built and bound.
class ControlLoop final : public sc_core::sc_module {
 public:
  /// `config.law` must be complete: see design_controller(). Random streams come from the seed and the module's
  /// hierarchical name.
  ControlLoop(const sc_core::sc_module_name& name, LoopConfig config, LoopPlatform platform = {},
              std::uint64_t seed = 1);
  /// With another implementation of the law than the registered one.
  ControlLoop(const sc_core::sc_module_name& name, LoopConfig config, LoopPlatform platform, std::uint64_t seed,
              std::unique_ptr<Law> law);
  /// For attensim's own bench, whose loops can cross gateways.
  ControlLoop(const sc_core::sc_module_name& name, LoopConfig config, Cpu* cpu, const LoopNetwork& network,
              std::uint64_t seed, std::unique_ptr<Law> law);
  ~ControlLoop() override;

  [[nodiscard]] const LoopConfig& config() const { return config_; }
  Plant& plant() { return plant_; }
  /// For attensim's own monitors.
  LoopNodes& nodes() { return *nodes_; }

 private:
  void build(Cpu* cpu, LoopNetwork network, std::uint64_t seed, std::unique_ptr<Law> law);

  LoopConfig config_;
  Plant plant_;
  std::unique_ptr<Cpu> ideal_cpu_;
  std::unique_ptr<Bus> ideal_link_;
  std::unique_ptr<LoopNodes> nodes_;
};

}  // namespace attensim
