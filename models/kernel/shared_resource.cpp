#include <attensim/kernel/shared_resource.hpp>

namespace attensim {

SharedResource::SharedResource(const sc_core::sc_module_name& name) : sc_module(name), socket_("initiators") {
  socket_.register_nb_transport_fw(this, &SharedResource::nb_transport_fw);
  socket_.register_b_transport(this, &SharedResource::b_transport);
  SC_METHOD(accept_deferred);
  sensitive << deferred_due_;
  dont_initialize();
  SC_METHOD(resume_responses);
  sensitive << response_ended_;
  dont_initialize();
}

void SharedResource::bind_initiator(tlm::tlm_initiator_socket<>& socket) {
  socket.bind(socket_);
  responses_.emplace_back();
}

tlm::tlm_sync_enum SharedResource::nb_transport_fw(int initiator, tlm::tlm_generic_payload& payload,
                                                   tlm::tlm_phase& phase, sc_core::sc_time& delay) {
  if (phase == tlm::BEGIN_REQ) {
    if (payload.has_mm()) payload.acquire();
    if (delay == sc_core::SC_ZERO_TIME) {
      accept(payload, initiator);
    } else {
      deferred_.emplace(sc_core::sc_time_stamp() + delay, Deferred{&payload, initiator});
      deferred_due_.notify(delay);
    }
    phase = tlm::END_REQ;
    return tlm::TLM_UPDATED;
  }
  if (phase != tlm::END_RESP) return tlm::TLM_ACCEPTED;  // an ignorable phase
  Responses& responses = responses_[initiator];
  responses.open = false;
  responses.free_at = sc_core::sc_time_stamp() + delay;
  if (!responses.waiting.empty()) response_ended_.notify(sc_core::SC_ZERO_TIME);
  if (payload.has_mm()) payload.release();
  return tlm::TLM_COMPLETED;
}

void SharedResource::b_transport(int initiator, tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  if (delay != sc_core::SC_ZERO_TIME) sc_core::wait(delay);
  delay = sc_core::SC_ZERO_TIME;
  sc_core::sc_event served;
  blocked_[&payload] = &served;
  accept(payload, initiator);
  sc_core::wait(served);
}

void SharedResource::accept_deferred() {
  const sc_core::sc_time& present = sc_core::sc_time_stamp();
  while (!deferred_.empty() && deferred_.begin()->first <= present) {
    const Deferred due = deferred_.extract(deferred_.begin()).mapped();
    accept(*due.payload, due.initiator);
  }
  if (!deferred_.empty()) deferred_due_.notify(deferred_.begin()->first - present);
}

void SharedResource::respond(tlm::tlm_generic_payload& payload, int initiator) {
  if (const auto caller = blocked_.find(&payload); caller != blocked_.end()) {
    caller->second->notify();
    blocked_.erase(caller);
  } else if (Responses& responses = responses_[initiator]; responses.open || !responses.waiting.empty()) {
    responses.waiting.push_back(&payload);
  } else {
    begin_response(payload, initiator);
  }
}

void SharedResource::begin_response(tlm::tlm_generic_payload& payload, int initiator) {
  Responses& responses = responses_[initiator];
  const sc_core::sc_time& present = simcontext()->time_stamp();
  sc_core::sc_time delay = responses.free_at > present ? responses.free_at - present : sc_core::SC_ZERO_TIME;
  tlm::tlm_phase phase = tlm::BEGIN_RESP;
  responses.open = socket_[initiator]->nb_transport_bw(payload, phase, delay) == tlm::TLM_ACCEPTED;
  if (responses.open) return;
  responses.free_at = present + delay;
  if (payload.has_mm()) payload.release();
}

void SharedResource::resume_responses() {
  for (int initiator = 0; initiator < std::ssize(responses_); ++initiator) {
    Responses& responses = responses_[initiator];
    while (!responses.open && !responses.waiting.empty()) {
      tlm::tlm_generic_payload* payload = responses.waiting.front();
      responses.waiting.erase(responses.waiting.begin());
      begin_response(*payload, initiator);
    }
  }
}

}  // namespace attensim
