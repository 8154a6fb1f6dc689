#pragma once

#include <attensim/controller/grants.hpp>
#include <attensim/controller/latency.hpp>
#include <attensim/cpu/cpu.hpp>
#include <attensim/nodes/loop_link.hpp>

namespace attensim {

/// A control job that has ended, and whose command is on its way.
struct ControlJob {
  std::uint8_t tag = 0;
  Vector sample{};  ///< as it came off the wire
  Nanoseconds release = 0;
  Nanoseconds budget = never;
  Nanoseconds execution = 0;
  Nanoseconds finish = 0;
  Decision decision{};
};

/// Runs the law on each sample, as a job on the CPU, and sends the command when that job ends. It works on one sample
/// at a time; of those that arrive meanwhile it keeps the newest.
class ControllerCore final : public sc_core::sc_module {
 public:
  tlm::tlm_analysis_port<ControlJob> jobs;

  ControllerCore(const sc_core::sc_module_name& name, const LoopConfig& config, const LoopLink& link,
                 std::unique_ptr<Law> law, LatencyModel latency, Cpu& cpu, Bus& bus, std::uint64_t seed);

  /// How the CPU's events name this controller.
  [[nodiscard]] int initiator() const { return number_; }

 private:
  void start_job();
  void send_command();

  const LoopConfig& config_;
  const LoopLink& link_;
  std::unique_ptr<Law> law_;
  LatencyModel latency_;
  Task task_;
  const Cpu& scheduler_;  ///< of the node that this runs on
  Initiator<JobExtension> cpu_;
  int number_;
  MessageReceiver receiver_;
  MessageSender sender_;
  Granter granter_;

  Sample sample_;
  std::uint8_t sample_tag_ = 0;
  bool sample_waiting_ = false;
  bool computing_ = false;
  Request request_;
  ControlJob job_;
  Command command_;
  std::vector<std::uint8_t> bytes_;
  Matrix sent_inputs_;  ///< a column for each tag, as rounded by the wire
};

}  // namespace attensim
