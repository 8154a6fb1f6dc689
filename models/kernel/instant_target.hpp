#pragma once

#include <attensim/kernel/shared_resource.hpp>

#include <functional>

namespace attensim {

/// The non-blocking side of a target socket whose accesses take no time. It serves each request at its annotated time.
class InstantTarget final : public SharedResource, public tlm::tlm_bw_transport_if<> {
 public:
  using Serve = std::function<void(tlm::tlm_generic_payload&)>;

  /// The socket's backward path. It may stay unbound.
  sc_core::sc_port<tlm::tlm_bw_transport_if<>, 1, sc_core::SC_ZERO_OR_MORE_BOUND> backward;

  InstantTarget(const sc_core::sc_module_name& name, Serve serve)
      : SharedResource(name), backward("backward"), forward_("forward"), serve_(std::move(serve)) {
    forward_.bind(static_cast<tlm::tlm_bw_transport_if<>&>(*this));
    bind_initiator(forward_);
  }

  /// Takes the socket's calls of nb_transport_fw.
  tlm::tlm_sync_enum transport(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay) {
    return forward_->nb_transport_fw(payload, phase, delay);
  }

 private:
  void accept(tlm::tlm_generic_payload& payload, int initiator) override {
    serve_(payload);
    respond(payload, initiator);
  }

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override {
    return backward->nb_transport_bw(payload, phase, delay);
  }

  void invalidate_direct_mem_ptr(sc_dt::uint64 /*start*/, sc_dt::uint64 /*end*/) override {}

  tlm::tlm_initiator_socket<> forward_;
  Serve serve_;
};

}  // namespace attensim
