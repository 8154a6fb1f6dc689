#pragma once

#include <attensim/nodes/node_clock.hpp>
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

struct ActuatorSetup {
  Seat seat;
  NodeClock clock;
  Nanoseconds time = 0;  ///< from a command's last frame until it has arrived
};

/// Runs an attn_actuator: a zero-order hold, within the plant's saturation. Under prediction it keeps an input back
/// until the instant that it was computed for.
class Actuator final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Actuator);

  tlm::tlm_analysis_port<Actuation> actuations;
  /// When a command came that was computed for an input which no longer holds.
  tlm::tlm_analysis_port<Nanoseconds> refusals;

  Actuator(const sc_core::sc_module_name& name, const LoopLink& link, Plant& plant, Buses buses,
           const ActuatorSetup& setup);

 private:
  void hear(attn_frame frame);
  void apply();

  tlm_utils::simple_initiator_socket<Actuator> plant_;
  NodeClock clock_;
  FrameReceiver receiver_;
  std::optional<FrameSender> echo_;
  Vector u_;
  std::vector<unsigned char> bytes_;
  attn_actuator node_{};
  Nanoseconds arrival_ = 0;
  sc_core::sc_event due_;
};

}  // namespace attensim
