#include <attensim/kernel/clock.hpp>
#include <attensim/nodes/actuator.hpp>

namespace attensim {

Actuator::Actuator(const sc_core::sc_module_name& name, const LoopLink& link, Plant& plant, Bus& bus, Nanoseconds time)
    : sc_module(name),
      actuations("actuations"),
      refusals("refusals"),
      plant_("plant"),
      receiver_(link, link.format.frames(), bus, time, [this](attn_frame frame) { hear(frame); }),
      u_(link.format.inputs),
      bytes_(link.node_bytes()) {
  attn_actuator_start(&node_, &link.core(), u_.data(), bytes_.data());
  plant_.bind(plant.input_socket);
  SC_METHOD(apply);
  sensitive << due_;
  dont_initialize();
}

void Actuator::hear(attn_frame frame) {
  const attn_hearing hearing = attn_actuator_hear(&node_, now(), frame);
  if (hearing == ATTN_REFUSED) refusals.write(now());
  if (hearing != ATTN_ACCEPTED) return;
  arrival_ = now();
  if (node_.due_ns > arrival_) {
    notify_at(due_, node_.due_ns);
  } else {
    apply();
  }
}

void Actuator::apply() {
  access_plant(plant_, tlm::TLM_WRITE_COMMAND, u_);
  actuations.write({.time = now(), .arrival = arrival_, .tag = node_.commands.accepted, .u = u_});
}

}  // namespace attensim
