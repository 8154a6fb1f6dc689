#pragma once

#include <attensim/kernel/clock.hpp>

#include <tlm_utils/multi_passthrough_target_socket.h>
#include <tlm>

#include <deque>
#include <limits>
#include <map>
#include <vector>

namespace attensim {

/// The target side of the TLM-2.0 base protocol, blocking and non-blocking, for something that initiators queue for.
/// A request is ended as soon as it is queued, and answered when it has been served.
class SharedResource : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(SharedResource);

  /// Pauses the simulation, once, when more than `most` requests are unanswered. Without a limit, an overload queues
  /// requests until memory runs out.
  void limit_backlog(std::size_t most) { most_unanswered_ = most; }
  /// When the backlog first passed its limit, or `never`.
  [[nodiscard]] Nanoseconds overwhelmed_at() const { return overwhelmed_at_; }
  /// The module that owns each initiator's socket, by the number that events give the initiator.
  [[nodiscard]] const std::vector<const sc_core::sc_object*>& initiators() const { return initiators_; }

 protected:
  explicit SharedResource(const sc_core::sc_module_name& name);

  /// Initiators are numbered in the order in which they are bound.
  void bind_initiator(tlm::tlm_initiator_socket<>& socket);

  /// The request takes effect now. It must get exactly one respond() or refuse(), which may come before this returns.
  virtual void accept(tlm::tlm_generic_payload& payload, int initiator) = 0;
  void respond(tlm::tlm_generic_payload& payload, int initiator);
  void refuse(tlm::tlm_generic_payload& payload, int initiator, tlm::tlm_response_status error);

 private:
  struct Deferred {
    tlm::tlm_generic_payload* payload;
    int initiator;
  };
  /// The response exclusion rule: an initiator has one open response at a time.
  struct Responses {
    bool open = false;
    sc_core::sc_time free_at;
    std::deque<tlm::tlm_generic_payload*> waiting;

    [[nodiscard]] bool must_wait() const { return open || !waiting.empty(); }
    [[nodiscard]] sc_core::sc_time delay_from(const sc_core::sc_time& present) const {
      return free_at > present ? free_at - present : sc_core::SC_ZERO_TIME;
    }
  };

  tlm::tlm_sync_enum nb_transport_fw(int initiator, tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay);
  void b_transport(int initiator, tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  tlm::tlm_sync_enum begin_request(tlm::tlm_generic_payload& payload, int initiator, tlm::tlm_phase& phase,
                                   sc_core::sc_time& delay);
  bool answers_at_once(tlm::tlm_generic_payload& payload, int initiator);
  void await_answer(tlm::tlm_generic_payload& payload, int initiator);
  void check_backlog();
  void begin_response(tlm::tlm_generic_payload& payload, int initiator);
  void accept_deferred();
  void resume_responses();

  tlm_utils::multi_passthrough_target_socket_optional<SharedResource> socket_;
  std::vector<const sc_core::sc_object*> initiators_;
  std::vector<Responses> responses_;
  std::multimap<sc_core::sc_time, Deferred> deferred_;
  std::map<const tlm::tlm_generic_payload*, sc_core::sc_event*> blocked_;
  const tlm::tlm_generic_payload* arriving_ = nullptr;  ///< whose transport call has not returned or blocked yet
  std::size_t unanswered_ = 0;
  std::size_t most_unanswered_ = std::numeric_limits<std::size_t>::max();
  Nanoseconds overwhelmed_at_ = never;
  sc_core::sc_event deferred_due_;
  sc_core::sc_event response_ended_;
};

}  // namespace attensim
