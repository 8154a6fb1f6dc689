#pragma once

#include <tlm>

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace attensim {

/// An approximately-timed initiator socket with a pool of payloads, each of which carries an Extension. It is for
/// a SharedResource, which ends every request at once.
template <class Extension>
class Initiator final : private tlm::tlm_bw_transport_if<>, private tlm::tlm_mm_interface {
 public:
  struct Payload final : tlm::tlm_generic_payload {
    explicit Payload(tlm::tlm_mm_interface* pool) : tlm_generic_payload(pool) { set_extension(&extension); }
    ~Payload() override { clear_extension(&extension); }

    Extension extension;
    std::vector<unsigned char> bytes;
  };

  tlm::tlm_initiator_socket<> socket;

  explicit Initiator(const char* name, std::function<void(const Extension&)> on_response = {})
      : socket(name), on_response_(std::move(on_response)) {
    socket.bind(static_cast<tlm::tlm_bw_transport_if<>&>(*this));
  }

  /// A payload to fill in and send().
  Payload& allocate() {
    if (spare_.empty()) return *all_.emplace_back(std::make_unique<Payload>(static_cast<tlm::tlm_mm_interface*>(this)));
    Payload* payload = spare_.back();
    spare_.pop_back();
    return *payload;
  }

  /// Throws std::invalid_argument if the resource refuses the payload, as `on_response` would take it for served.
  void send(Payload& payload) {
    payload.set_command(payload.bytes.empty() ? tlm::TLM_IGNORE_COMMAND : tlm::TLM_WRITE_COMMAND);
    payload.set_data_ptr(payload.bytes.data());
    payload.set_data_length(static_cast<unsigned>(payload.bytes.size()));
    payload.set_streaming_width(payload.get_data_length());
    payload.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
    payload.acquire();
    tlm::tlm_phase phase = tlm::BEGIN_REQ;
    sc_core::sc_time delay;
    if (socket->nb_transport_fw(payload, phase, delay) == tlm::TLM_COMPLETED) complete_early(payload);
  }

 private:
  void complete_early(Payload& payload) {
    if (payload.is_response_ok()) return complete(payload);
    const std::string fault =
        std::string(socket.name()) + " sent what its CPU or bus cannot take: " + payload.get_response_string();
    payload.release();
    throw std::invalid_argument(fault);
  }

  void complete(Payload& payload) {
    if (on_response_) on_response_(payload.extension);
    payload.release();
  }

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& /*delay*/) override {
    if (phase != tlm::BEGIN_RESP) return tlm::TLM_ACCEPTED;
    complete(static_cast<Payload&>(payload));
    return tlm::TLM_COMPLETED;
  }

  void invalidate_direct_mem_ptr(sc_dt::uint64 /*start*/, sc_dt::uint64 /*end*/) override {}
  void free(tlm::tlm_generic_payload* payload) override { spare_.push_back(static_cast<Payload*>(payload)); }

  std::function<void(const Extension&)> on_response_;
  std::vector<std::unique_ptr<Payload>> all_;
  std::vector<Payload*> spare_;
};

/// A TLM extension that is copied as a value.
template <class Derived>
struct ValueExtension : tlm::tlm_extension<Derived> {
  [[nodiscard]] tlm::tlm_extension_base* clone() const override {
    return new Derived(static_cast<const Derived&>(*this));
  }
  void copy_from(const tlm::tlm_extension_base& other) override {
    static_cast<Derived&>(*this) = static_cast<const Derived&>(other);
  }
};

}  // namespace attensim
