#pragma once

#include <attensim/bus/periodic_message.hpp>
#include <attensim/bus/replay.hpp>
#include <attensim/cpu/periodic_task.hpp>
#include <attensim/scenario/scenario.hpp>
#include <attensim/system/loop_monitor.hpp>
#include <attensim/system/resource_monitors.hpp>

#include <deque>

namespace attensim {

/// Builds and binds the modules of a designed scenario, and their monitors.
class Bench final : public sc_core::sc_module {
 public:
  struct CpuPart {
    explicit CpuPart(const CpuSpec& given, std::uint64_t seed);
    const CpuSpec& spec;
    Cpu cpu;
    CpuMonitor monitor;
    std::deque<PeriodicTask> tasks;
  };
  struct BusPart {
    explicit BusPart(const BusSpec& given, std::uint64_t seed);
    const BusSpec& spec;
    Bus bus;
    BusMonitor monitor;
    std::deque<PeriodicMessage> messages;
    std::optional<Replay> replay;
  };
  struct LoopPart {
    LoopPart(const LoopSpec& given, CpuPart* cpu, std::deque<BusPart>& all_buses, const Scenario& scenario);
    const LoopSpec& spec;
    ControlLoop loop;
    LoopMonitor monitor;
  };

  /// Under another name, or inside another module, a bench draws other random numbers.
  static constexpr const char* usual_name = "bench";

  /// The scenario must outlive the bench.
  Bench(const sc_core::sc_module_name& name, const Scenario& given);

  /// Has the monitors watch what a user of the library has attached. Call it before anything reads their entries.
  void watch_guests();
  /// Whether a CPU or bus has fallen so far behind that the run must end.
  [[nodiscard]] bool is_overwhelmed() const;
  /// Has every part publish what the end of the run cut off.
  void conclude();

  const Scenario& scenario;
  std::deque<CpuPart> cpus;
  std::deque<BusPart> buses;
  std::deque<LoopPart> loops;

 private:
  void end_of_elaboration() override;
};

}  // namespace attensim
