#include <attensim/kernel/payload_loan.hpp>
#include <attensim/kernel/shared_resource.hpp>

#include <utility>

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
  initiators_.push_back(socket.get_parent_object());
  responses_.emplace_back();
}

tlm::tlm_sync_enum SharedResource::nb_transport_fw(int initiator, tlm::tlm_generic_payload& payload,
                                                   tlm::tlm_phase& phase, sc_core::sc_time& delay) {
  if (phase == tlm::BEGIN_REQ) return begin_request(payload, initiator, phase, delay);
  if (phase != tlm::END_RESP) return tlm::TLM_ACCEPTED;  // an ignorable phase
  Responses& responses = responses_[initiator];
  responses.open = false;
  responses.free_at = sc_core::sc_time_stamp() + delay;
  if (!responses.waiting.empty()) response_ended_.notify(sc_core::SC_ZERO_TIME);
  if (payload.has_mm()) payload.release();
  return tlm::TLM_COMPLETED;
}

tlm::tlm_sync_enum SharedResource::begin_request(tlm::tlm_generic_payload& payload, int initiator,
                                                 tlm::tlm_phase& phase, sc_core::sc_time& delay) {
  if (payload.has_mm()) payload.acquire();
  ++unanswered_;
  if (delay != sc_core::SC_ZERO_TIME) {
    deferred_.emplace(sc_core::sc_time_stamp() + delay, Deferred{&payload, initiator});
    deferred_due_.notify(delay);
  } else if (answers_at_once(payload, initiator)) {
    // Early completion implies a response, so the exclusion rule holds for it too.
    Responses& responses = responses_[initiator];
    if (!responses.must_wait()) {
      --unanswered_;
      delay = responses.delay_from(sc_core::sc_time_stamp());
      if (payload.has_mm()) payload.release();
      return tlm::TLM_COMPLETED;
    }
    responses.waiting.push_back(&payload);
  }
  check_backlog();
  phase = tlm::END_REQ;
  return tlm::TLM_UPDATED;
}

void SharedResource::b_transport(int initiator, tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  if (delay != sc_core::SC_ZERO_TIME) sc_core::wait(delay);
  delay = sc_core::SC_ZERO_TIME;
  if (payload.has_mm()) return await_answer(payload, initiator);
  PayloadLoan loan(payload);
  await_answer(payload, initiator);
  loan.await_return();
}

void SharedResource::await_answer(tlm::tlm_generic_payload& payload, int initiator) {
  if (answers_at_once(payload, initiator)) return;
  ++unanswered_;
  check_backlog();
  sc_core::sc_event served;
  blocked_[&payload] = &served;
  sc_core::wait(served);
}

/// Hands a request to accept(). If that answers it, the caller passes the answer on: a backward call or a notification
/// would come before the initiator is ready for it.
bool SharedResource::answers_at_once(tlm::tlm_generic_payload& payload, int initiator) {
  const tlm::tlm_generic_payload* outer = std::exchange(arriving_, &payload);
  accept(payload, initiator);
  return std::exchange(arriving_, outer) == nullptr;
}

void SharedResource::check_backlog() {
  if (unanswered_ <= most_unanswered_ || overwhelmed_at_ != never) return;
  overwhelmed_at_ = now();
  sc_core::sc_pause();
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
  if (&payload == arriving_) {
    arriving_ = nullptr;
  } else if (const auto caller = blocked_.find(&payload); caller != blocked_.end()) {
    --unanswered_;
    caller->second->notify();
    blocked_.erase(caller);
  } else if (Responses& responses = responses_[initiator]; responses.must_wait()) {
    responses.waiting.push_back(&payload);
  } else {
    begin_response(payload, initiator);
  }
}

void SharedResource::refuse(tlm::tlm_generic_payload& payload, int initiator, tlm::tlm_response_status error) {
  payload.set_response_status(error);
  respond(payload, initiator);
}

void SharedResource::begin_response(tlm::tlm_generic_payload& payload, int initiator) {
  --unanswered_;
  Responses& responses = responses_[initiator];
  const sc_core::sc_time& present = simcontext()->time_stamp();
  sc_core::sc_time delay = responses.delay_from(present);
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
      responses.waiting.pop_front();
      begin_response(*payload, initiator);
    }
  }
}

}  // namespace attensim
