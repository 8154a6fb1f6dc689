#pragma once

#include <attensim/nodes/ports.hpp>
#include <attensim/plant/plant.hpp>

#include <tlm_utils/simple_initiator_socket.h>

namespace attensim {

struct Actuation {
  Nanoseconds time;
  Nanoseconds arrival;
  std::uint8_t tag;
  const Vector& u;
};

/// Runs an attn_actuator: a zero-order hold, within the plant's saturation. Under prediction it keeps an input back
/// until the instant that it was computed for.
class Actuator final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Actuator);

  tlm::tlm_analysis_port<Actuation> actuations;
  /// When a command came that was computed for an input which no longer holds.
  tlm::tlm_analysis_port<Nanoseconds> refusals;

  /// A command has arrived when `time` has passed since its last frame.
  Actuator(const sc_core::sc_module_name& name, const LoopLink& link, Plant& plant, Bus& bus, Nanoseconds time);

 private:
  void hear(attn_frame frame);
  void apply();

  tlm_utils::simple_initiator_socket<Actuator> plant_;
  FrameReceiver receiver_;
  Vector u_;
  std::vector<unsigned char> bytes_;
  attn_actuator node_{};
  Nanoseconds arrival_ = 0;
  sc_core::sc_event due_;
};

}  // namespace attensim
