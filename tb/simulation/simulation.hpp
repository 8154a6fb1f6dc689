#pragma once

#include <attensim/bus/bus.hpp>
#include <attensim/cpu/cpu.hpp>
#include <attensim/plant/plant.hpp>

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace attensim {

/// What a run writes besides its scenario, design and summary. The defaults are those of `attensim run`.
struct RunTraces {
  bool csv = true;
  bool vcd = true;
  bool report = true;
  bool wire = false;
  bool pcap = false;
};

struct RunResult {
  bool passed = false;
  std::vector<std::string> failures{};  ///< each says when and why
  std::vector<std::string> warnings{};
  std::filesystem::path folder{};
  std::string text{};  ///< the verdict, and a line for each loop, CPU and bus
};

/// A scenario's modules, for an sc_main that adds its own. Construct it, attach to its CPUs and buses, and call run()
/// in place of sc_start(). The time resolution and SystemC's report handling stay as they are.
///
/// It throws std::invalid_argument for bad input, std::logic_error for a call out of turn, and std::runtime_error if a
/// run cannot be finished.
class Simulation {
 public:
  /// Reads the scenario with each PATH=VALUE applied, designs it and builds its modules. A process can have one, made
  /// outside any module.
  explicit Simulation(const std::filesystem::path& scenario, const std::vector<std::string>& overrides = {});
  ~Simulation();
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  /// An initiator that is attached to one of these is traced and judged under the name of its module.
  Cpu& cpu(std::string_view name);
  Bus& bus(std::string_view name);
  /// To observe: its sockets are bound to the loop's sensor and actuator.
  Plant& plant(std::string_view loop);

  /// Simulates the scenario's duration, once, and writes a run folder. A failed verdict is a result, not an exception.
  RunResult run(const std::filesystem::path& folder, const RunTraces& traces = {});

 private:
  struct System;
  std::unique_ptr<System> system_;
};

}  // namespace attensim
