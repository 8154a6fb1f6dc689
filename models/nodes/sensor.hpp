#pragma once

#include <attensim/control/watch.hpp>
#include <attensim/nodes/loop_link.hpp>
#include <attensim/plant/plant.hpp>

#include <tlm_utils/simple_initiator_socket.h>

namespace attensim {

enum class SampleCause {
  planned,
  watchdog,  ///< the last sample got no answer
  guard      ///< V left its bound before the planned instant
};

struct SampleEvent {
  Nanoseconds time;
  std::uint8_t tag;
  SampleCause cause;
};

/// Samples the plant at time 0, then when a command says so, and again if a sample gets no answer or its watch fires.
class Sensor final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Sensor);

  tlm::tlm_analysis_port<SampleEvent> samples;

  /// `watch` may be null.
  Sensor(const sc_core::sc_module_name& name, const LoopLink& link, Plant& plant, Bus& bus,
         std::unique_ptr<Watch> watch, std::uint64_t seed);

 private:
  void start_of_simulation() override;
  void hear(const Command& command, Nanoseconds sample_time);
  void plan(Nanoseconds instant, SampleCause cause, Nanoseconds check = never);
  void settle();
  void wake();
  void measure();
  void send_sample(SampleCause cause);

  const LoopLink& link_;
  tlm_utils::simple_initiator_socket<Sensor> plant_;
  MessageSender sender_;
  CommandReceiver commands_;
  std::unique_ptr<Watch> watch_;
  Vector noise_levels_;
  RandomStream noise_;
  Vector measured_;
  Vector held_input_;
  Sample sample_;
  std::vector<std::uint8_t> bytes_;
  std::uint8_t tag_ = 0;
  Nanoseconds planned_ = 0;
  Nanoseconds next_check_ = never;
  SampleCause cause_ = SampleCause::planned;
  sc_core::sc_event due_;
  sc_core::sc_event settled_;
};

}  // namespace attensim
