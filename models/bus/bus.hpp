#pragma once

#include <attensim/bus/bus_config.hpp>
#include <attensim/kernel/initiator.hpp>
#include <attensim/kernel/shared_resource.hpp>

#include <tlm_utils/multi_passthrough_initiator_socket.h>

#include <deque>
#include <memory>
#include <optional>
#include <span>

namespace attensim {

class BusProtocol;
class FaultModel;
struct ProtocolKind;

/// Names the message that a payload belongs to. It is ignorable: a bus takes plain generic payloads too.
struct FrameExtension : ValueExtension<FrameExtension> {
  const Message* message = nullptr;
  Nanoseconds deadline = never;  ///< absolute
};

enum class FrameStatus {
  ok,
  pending,  ///< not over by the end of the run
  lost,     ///< sent, but nobody received it
  error     ///< cut short by an error frame, and sent again
};

/// One attempt to send a frame. What has not happened is `never`.
struct FrameRecord {
  const Message* message;
  int initiator;  ///< counted in the order of attachment
  std::span<const std::uint8_t> data;
  Nanoseconds queued;
  Nanoseconds deadline;
  Nanoseconds start;
  Nanoseconds end;
  int bits;
  FrameStatus status;
  bool missed;
};

struct BusActivity {
  Nanoseconds time;
  const Message* message;  ///< null when the bus falls idle
};

/// A shared medium between TLM-2.0 initiators and targets, under any protocol. It carries one transaction at a time,
/// from the grant to the target's response, to every target whose range holds the address. Addresses pass unchanged.
/// If several targets get it, the first error among their responses is the response.
///
/// A grant can be revoked until time moves on, so everything queued at an instant competes at that instant, whatever
/// the order in which SystemC runs the processes.
class Bus final : public SharedResource {
 public:
  SC_HAS_PROCESS(Bus);

  tlm::tlm_analysis_port<FrameRecord> frames;
  tlm::tlm_analysis_port<BusActivity> activity;

  /// Its faults come from the seed and the module's hierarchical name.
  Bus(const sc_core::sc_module_name& name, BusConfig config, std::uint64_t seed = 1);
  ~Bus() override;

  /// Payloads without a FrameExtension count as a message with the socket's name and this priority as its identifier.
  /// On CAN their address is the identifier instead.
  void attach_initiator(tlm::tlm_initiator_socket<>& socket, std::uint32_t priority = 0);
  void attach_target(tlm::tlm_target_socket<>& socket, std::uint64_t first_address, std::uint64_t size);

  [[nodiscard]] const BusConfig& config() const { return config_; }
  [[nodiscard]] Nanoseconds busy_time() const { return busy_time_; }

  /// Publishes the frames that are left. Call it once, when the simulation is over.
  void conclude();

 private:
  struct Transfer {
    std::uint64_t rank;
    std::uint64_t serial;
    Nanoseconds not_before;
    Nanoseconds queued;
    Nanoseconds deadline;
    Nanoseconds duration;
    tlm::tlm_generic_payload* payload;
    const Message* message;
    int initiator;
    int bits;
    FrameStatus fate;

    bool operator>(const Transfer& other) const {
      return rank != other.rank ? rank > other.rank : serial > other.serial;
    }
  };
  struct Route {
    std::uint64_t first;
    std::uint64_t size;
    int target;
  };

  void accept(tlm::tlm_generic_payload& payload, int initiator) override;
  bool enqueue(Transfer transfer);
  void arbitrate();
  void proceed();
  void settle_fate();
  void find_recipients();
  bool deliver(int target);
  void collect_response();
  void complete();
  void record(const Transfer& transfer, Nanoseconds start, FrameStatus status);
  tlm::tlm_sync_enum nb_transport_bw(int target, tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay);

  BusConfig config_;
  const ProtocolKind& kind_;
  std::unique_ptr<BusProtocol> protocol_;
  std::unique_ptr<FaultModel> faults_;  ///< null on a perfect bus
  tlm_utils::multi_passthrough_initiator_socket_optional<Bus> targets_;
  std::deque<Message> plain_messages_;  ///< by initiator
  std::vector<Route> routes_;           ///< by first address
  std::uint64_t widest_route_ = 0;

  std::vector<Transfer> waiting_;  ///< a heap
  std::optional<Transfer> current_;
  Nanoseconds started_ = 0;
  bool delivering_ = false;
  std::vector<int> recipients_;
  tlm::tlm_response_status response_ = tlm::TLM_OK_RESPONSE;  ///< of the recipients so far
  std::uint64_t last_rank_ = 0;
  std::uint64_t queued_ = 0;
  Nanoseconds busy_time_ = 0;
  sc_core::sc_event due_;
};

}  // namespace attensim
