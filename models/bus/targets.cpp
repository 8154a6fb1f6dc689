#include <attensim/bus/targets.hpp>

#include <algorithm>
#include <utility>

namespace attensim {

Targets::Targets() : socket_("targets") { socket_.register_nb_transport_bw(this, &Targets::nb_transport_bw); }

void Targets::attach(tlm::tlm_target_socket<>& socket, std::uint64_t first_address, std::uint64_t size, int station) {
  socket_.bind(socket);
  const Range range{first_address, size, station, static_cast<int>(ranges_.size())};
  ranges_.insert(std::ranges::upper_bound(ranges_, first_address, {}, &Range::first), range);
  widest_range_ = std::max(widest_range_, size);
}

bool Targets::begin(tlm::tlm_generic_payload& payload, int station) {
  payload_ = &payload;
  response_ = tlm::TLM_OK_RESPONSE;
  const std::uint64_t address = payload.get_address();
  auto range = std::ranges::upper_bound(ranges_, address, {}, &Range::first);
  while (range != ranges_.begin() && address - (--range)->first < widest_range_) {
    if (address - range->first < range->size && (range->station == any_station || range->station == station))
      recipients_.push_back(range->target);
  }
  return !recipients_.empty();
}

bool Targets::proceed() {
  if (std::exchange(awaits_answer_, false)) collect_response();
  while (!recipients_.empty()) {
    const int target = recipients_.back();
    recipients_.pop_back();
    awaits_answer_ = !deliver(target);
    if (awaits_answer_) return false;
    collect_response();
  }
  return true;
}

/// Returns whether the target is done.
bool Targets::deliver(int target) {
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  sc_core::sc_time delay;
  payload_->set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
  const tlm::tlm_sync_enum status = socket_[target]->nb_transport_fw(*payload_, phase, delay);
  if (status == tlm::TLM_ACCEPTED || (status == tlm::TLM_UPDATED && phase != tlm::BEGIN_RESP)) return false;
  if (status == tlm::TLM_UPDATED) {
    phase = tlm::END_RESP;
    socket_[target]->nb_transport_fw(*payload_, phase, delay);
  }
  if (delay == sc_core::SC_ZERO_TIME) return true;
  answered.notify(delay);
  return false;
}

tlm::tlm_sync_enum Targets::nb_transport_bw(int /*target*/, tlm::tlm_generic_payload& /*payload*/,
                                            tlm::tlm_phase& phase, sc_core::sc_time& delay) {
  if (phase != tlm::BEGIN_RESP) return tlm::TLM_ACCEPTED;
  answered.notify(delay);
  return tlm::TLM_COMPLETED;
}

/// An error outweighs a response that a target left incomplete, and that outweighs success.
void Targets::collect_response() {
  if (response_ >= tlm::TLM_INCOMPLETE_RESPONSE) response_ = std::min(response_, payload_->get_response_status());
}

}  // namespace attensim
