#pragma once

#include <attensim/nodes/loop_link.hpp>
#include <attensim/plant/plant.hpp>

#include <tlm_utils/simple_initiator_socket.h>

namespace attensim {

struct Actuation {
  Nanoseconds time;
  Nanoseconds arrival;

  std::uint8_t tag;
  const Vector& u;
};

/// A zero-order hold, within the plant's saturation. Under prediction it keeps an input back until the instant that it
/// was computed for.
class Actuator final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Actuator);

  tlm::tlm_analysis_port<Actuation> actuations;
  /// When a command came that was computed for an input which no longer holds.
  tlm::tlm_analysis_port<Nanoseconds> refusals;

  Actuator(const sc_core::sc_module_name& name, const LoopLink& link, Plant& plant, Bus& bus);

 private:
  void receive(const Command& command, Nanoseconds sample_time);
  void apply();

  const LoopLink& link_;
  tlm_utils::simple_initiator_socket<Actuator> plant_;
  CommandReceiver commands_;
  Vector saturation_;
  Vector u_;
  Nanoseconds arrival_ = 0;

  sc_core::sc_event due_;
};

}  // namespace attensim
