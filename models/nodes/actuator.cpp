#include <attensim/kernel/clock.hpp>
#include <attensim/nodes/actuator.hpp>

namespace attensim {

Actuator::Actuator(const sc_core::sc_module_name& name, const LoopLink& link, Plant& plant, Buses buses,
                   const ActuatorSetup& setup)
    : sc_module(name),
      actuations("actuations"),
      refusals("refusals"),
      plant_("plant"),
      clock_(setup.clock),
      receiver_(link, link.format.heard_by_actuator(), buses, setup.seat, setup.time,
                [this](attn_frame frame) { hear(frame); }),
      u_(link.format.inputs),
      bytes_(link.node_bytes()) {
  attn_actuator_start(&node_, &link.core(), u_.data(), bytes_.data());
  if (link.format.has_echo) echo_.emplace(link, link.format.first_leg(Leg::Kind::echo), buses, 0, [] {});
  plant_.bind(plant.input_socket);
  SC_METHOD(apply);
  sensitive << due_;
  dont_initialize();
}

void Actuator::hear(attn_frame frame) {
  node_.offset_ns = clock_.known_offset(now());
  const attn_hearing hearing = attn_actuator_hear(&node_, clock_.reading(now()), frame);
  if (hearing != ATTN_NO_COMMAND && attn_actuator_echoes(&node_) != 0) echo_->send(node_.outbox);
  if (hearing == ATTN_REFUSED) refusals.write(now());
  if (hearing != ATTN_ACCEPTED) return;
  arrival_ = now();
  if (const Nanoseconds due = clock_.time_of(node_.due_ns); due > arrival_) {
    notify_at(due_, due);
  } else {
    apply();
  }
}

void Actuator::apply() {
  access_plant(plant_, tlm::TLM_WRITE_COMMAND, u_);
  actuations.write({.time = now(), .arrival = arrival_, .tag = node_.commands.accepted, .u = u_});
}

}  // namespace attensim
