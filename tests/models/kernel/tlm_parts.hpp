#pragma once

#include "support/rigs.hpp"

#include <tlm_utils/simple_initiator_socket.h>
#include <boost/test/unit_test.hpp>

// An initiator such as a user of the library would write.
namespace attensim::test {

/// A payload without a memory manager, and its data.
struct Transaction : tlm::tlm_generic_payload {
  Transaction(tlm::tlm_command command, std::uint64_t address, std::vector<double> given) : values(std::move(given)) {
    set_command(command);
    set_address(address);
    set_data_ptr(reinterpret_cast<unsigned char*>(values.data()));
    set_data_length(static_cast<unsigned>(values.size() * sizeof(double)));
    set_streaming_width(get_data_length());
  }
  std::vector<double> values;
};

/// Runs a script in a thread.
struct Caller : sc_core::sc_module {
  SC_HAS_PROCESS(Caller);
  using Script = std::function<void(Caller&)>;

  explicit Caller(const sc_core::sc_module_name& name, Script given = {}) : sc_module(name), script(std::move(given)) {
    socket.register_nb_transport_bw(this, &Caller::nb_transport_bw);
    SC_THREAD(run);
  }
  ~Caller() override { BOOST_TEST(finished, name() << " is stuck"); }

  /// Returns the time at which the transaction is over, with its annotation.
  Nanoseconds blocking(tlm::tlm_generic_payload& payload, Nanoseconds after = 0) {
    sc_core::sc_time delay = to_sc_time(after);
    socket->b_transport(payload, delay);
    return instant_after(delay);
  }

  tlm::tlm_sync_enum send(tlm::tlm_generic_payload& payload, tlm::tlm_phase phase, Nanoseconds after = 0) {
    sc_core::sc_time delay = to_sc_time(after);
    calling = true;
    const tlm::tlm_sync_enum status = socket->nb_transport_fw(payload, phase, delay);
    calling = false;
    return status;
  }

  /// Returns the time of the response.
  Nanoseconds non_blocking(tlm::tlm_generic_payload& payload, Nanoseconds after = 0) {
    if (send(payload, tlm::BEGIN_REQ, after) != tlm::TLM_COMPLETED) wait(answered);
    return now();
  }

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& /*payload*/, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) {
    BOOST_TEST((phase == tlm::BEGIN_RESP && !calling));
    responses.push_back(instant_after(delay));
    answered.notify(delay);
    return holds_responses ? tlm::TLM_ACCEPTED : tlm::TLM_COMPLETED;
  }

  void run() {
    if (script) script(*this);
    finished = true;
  }

  tlm_utils::simple_initiator_socket<Caller> socket{"socket"};
  Script script;
  sc_core::sc_event answered;
  Instants responses;
  bool holds_responses = false;
  bool calling = false;
  bool finished = false;
};

}  // namespace attensim::test
