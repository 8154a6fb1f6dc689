#include <attensim/nodes/actuator.hpp>

namespace attensim {

Actuator::Actuator(const sc_core::sc_module_name& name, const LoopLink& link, Plant& plant, Bus& bus)
    : sc_module(name),
      actuations("actuations"),
      refusals("refusals"),
      link_(link),
      plant_("plant"),
      commands_(
          link, bus, [this](const Command& command, Nanoseconds sample_time) { receive(command, sample_time); },
          [this] { refusals.write(now()); }),
      saturation_(plant.config().saturation) {
  plant_.bind(plant.input_socket);
  SC_METHOD(apply);
  sensitive << due_;
  dont_initialize();
}

void Actuator::receive(const Command& command, Nanoseconds sample_time) {
  u_ = command.u;
  if (saturation_.size() > 0) u_ = u_.cwiseMin(saturation_).cwiseMax(-saturation_);
  arrival_ = now();
  if (const Nanoseconds due_at = sample_time + link_.delay; due_at > arrival_) {
    notify_at(due_, due_at);
  } else {
    apply();
  }
}

void Actuator::apply() {
  access_plant(plant_, tlm::TLM_WRITE_COMMAND, u_);
  actuations.write({.time = now(), .arrival = arrival_, .tag = commands_.accepted_tag(), .u = u_});
}

}  // namespace attensim
