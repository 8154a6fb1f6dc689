#pragma once

#include <attensim/control/law.hpp>
#include <attensim/controller/grants.hpp>
#include <attensim/controller/latency.hpp>
#include <attensim/cpu/cpu.hpp>
#include <attensim/nodes/ports.hpp>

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

struct ControllerParts {
  const LoopConfig& config;
  const LoopLink& link;
  std::unique_ptr<Law> law;
  LatencyModel latency;
  Cpu& cpu;
  Buses buses;
  Seat seat;
  std::uint64_t seed;
};

/// Runs the law on an attn_controller's newest sample. What releases its jobs is left to a derived class.
class ControllerCore : public sc_core::sc_module {
 public:
  tlm::tlm_analysis_port<ControlJob> jobs;

 protected:
  ControllerCore(const sc_core::sc_module_name& name, ControllerParts& parts);

  virtual void on_sample() = 0;
  /// All that it has sent has left the bus.
  virtual void on_idle() = 0;

  void hear(attn_frame frame);
  /// The job's result is known at once, and kept back until send_command(). `load` is what others use of the CPU.
  const ControlJob& decide(Nanoseconds release, double load);
  void send_command();
  void send_wake() { sender_.send(attn_controller_wake(&node_)); }

  [[nodiscard]] bool is_sending() const { return sender_.busy(); }
  [[nodiscard]] bool follows_load() const { return granter_.follows_load(); }
  [[nodiscard]] const LatencyModel& latency() const { return latency_; }

  const LoopConfig& config_;
  const LoopLink& link_;

 private:
  std::unique_ptr<Law> law_;
  LatencyModel latency_;
  FrameReceiver receiver_;
  FrameSender sender_;
  Granter granter_;
  std::vector<double> reals_;
  std::vector<unsigned char> bytes_;
  attn_controller node_{};
  Request request_;
  ControlJob job_;
};

}  // namespace attensim
