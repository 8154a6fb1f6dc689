#pragma once

#include <tlm>

namespace attensim {

/// Lends a memory manager to a payload that came by b_transport without one, as it needs one to go on to
/// nb_transport_fw (IEEE 1666, 14.5). It lives on the stack of the calling thread.
class PayloadLoan final : private tlm::tlm_mm_interface {
 public:
  explicit PayloadLoan(tlm::tlm_generic_payload& payload) : payload_(payload) {
    payload_.set_mm(this);
    payload_.acquire();
  }
  ~PayloadLoan() override { payload_.set_mm(nullptr); }
  PayloadLoan(const PayloadLoan&) = delete;
  PayloadLoan& operator=(const PayloadLoan&) = delete;

  /// Waits until nobody else holds the payload, since its owner may then destroy it.
  void await_return() {
    payload_.release();
    if (payload_.get_ref_count() > 0) sc_core::wait(returned_);
  }

 private:
  void free(tlm::tlm_generic_payload* payload) override {
    payload->reset();  // frees the extensions that were set for automatic deletion
    returned_.notify();
  }

  tlm::tlm_generic_payload& payload_;
  sc_core::sc_event returned_;
};

}  // namespace attensim
