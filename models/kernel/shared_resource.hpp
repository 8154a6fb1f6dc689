#pragma once

#include <attensim/kernel/clock.hpp>

#include <tlm_utils/multi_passthrough_target_socket.h>
#include <tlm>

#include <deque>
#include <map>
#include <vector>

namespace attensim {

/// The target side of the TLM-2.0 base protocol, blocking and non-blocking, for something that initiators queue for.
/// A request is ended as soon as it is queued, and answered when it has been served.
class SharedResource : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(SharedResource);

 protected:
  explicit SharedResource(const sc_core::sc_module_name& name);

  /// Initiators are numbered in the order in which they are bound.
  void bind_initiator(tlm::tlm_initiator_socket<>& socket);

  /// The request takes effect now. It must get exactly one respond().
  virtual void accept(tlm::tlm_generic_payload& payload, int initiator) = 0;
  void respond(tlm::tlm_generic_payload& payload, int initiator);

 private:
  struct Deferred {
    tlm::tlm_generic_payload* payload;
    int initiator;
  };
  /// The response exclusion rule: an initiator has one open response at a time.
  struct Responses {
    bool open = false;
    sc_core::sc_time free_at;
    std::vector<tlm::tlm_generic_payload*> waiting;
  };

  tlm::tlm_sync_enum nb_transport_fw(int initiator, tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay);
  void b_transport(int initiator, tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  void begin_response(tlm::tlm_generic_payload& payload, int initiator);
  void accept_deferred();
  void resume_responses();

  tlm_utils::multi_passthrough_target_socket_optional<SharedResource> socket_;
  std::vector<Responses> responses_;
  std::multimap<sc_core::sc_time, Deferred> deferred_;
  std::map<const tlm::tlm_generic_payload*, sc_core::sc_event*> blocked_;
  sc_core::sc_event deferred_due_;
  sc_core::sc_event response_ended_;
};

}  // namespace attensim
