#pragma once

#include <tlm_utils/multi_passthrough_initiator_socket.h>
#include <tlm>

#include <vector>

namespace attensim {

/// The initiator side of the base protocol. It takes one payload at a time to every target whose range holds its
/// address.
class Targets {
 public:
  static constexpr int any_station = -1;

  /// A target that was not done at once now is.
  sc_core::sc_event answered;

  Targets();

  void attach(tlm::tlm_target_socket<>& socket, std::uint64_t first_address, std::uint64_t size, int station);

  /// Starts a delivery, and returns whether it has a recipient.
  bool begin(tlm::tlm_generic_payload& payload, int station);
  /// Returns whether all recipients are done. If not, call it again at `answered`.
  bool proceed();
  /// The first error among their responses, if there is one.
  [[nodiscard]] tlm::tlm_response_status response() const { return response_; }

 private:
  struct Range {
    std::uint64_t first;
    std::uint64_t size;
    int station;
    int target;
  };

  bool deliver(int target);
  void collect_response();
  tlm::tlm_sync_enum nb_transport_bw(int target, tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay);

  tlm_utils::multi_passthrough_initiator_socket_optional<Targets> socket_;
  std::vector<Range> ranges_;  ///< by first address
  std::uint64_t widest_range_ = 0;
  tlm::tlm_generic_payload* payload_ = nullptr;
  std::vector<int> recipients_;
  bool awaits_answer_ = false;
  tlm::tlm_response_status response_ = tlm::TLM_OK_RESPONSE;
};

}  // namespace attensim
