#pragma once

#include <attensim/bus/bus_config.hpp>
#include <attensim/kernel/initiator.hpp>
#include <attensim/kernel/shared_resource.hpp>

#include <tlm_utils/multi_passthrough_initiator_socket.h>  // programs of release 1.0 may count on it

#include <deque>
#include <memory>
#include <optional>
#include <span>

namespace attensim {

class Medium;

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
  bool overflowed = false;  ///< it was lost in a full queue
};

struct BusActivity {
  Nanoseconds time;
  const Message* message;  ///< null when the bus falls idle
  int port = 0;            ///< on Ethernet: twice the number of the link, and 1 more from its `to` to its `from`
};

/// A bus or a switched network between TLM-2.0 initiators and targets. It carries each transaction to every target
/// whose range holds the address. Addresses pass unchanged.
///
/// A bus carries one at a time, from the grant to the response, which is the first error among the targets' if there is
/// one. On Ethernet a write is answered when it has left its sender, and there are no reads.
///
/// A grant can be revoked until time moves on, so everything queued at an instant competes at that instant, whatever
/// the order in which SystemC runs the processes.
class Bus final : public SharedResource {
 public:
  tlm::tlm_analysis_port<FrameRecord> frames;
  tlm::tlm_analysis_port<BusActivity> activity;

  /// Its faults come from the seed and the module's hierarchical name.
  Bus(const sc_core::sc_module_name& name, BusConfig config, std::uint64_t seed = 1);
  ~Bus() override;

  /// Payloads without a FrameExtension count as a message with the socket's name and this priority as its identifier.
  /// On CAN their address is the identifier instead.
  void attach_initiator(tlm::tlm_initiator_socket<>& socket, std::uint32_t priority = 0);
  void attach_target(tlm::tlm_target_socket<>& socket, std::uint64_t first_address, std::uint64_t size);
  /// The same, where such payloads count as this message, which can name a node and, on Ethernet, a receiver.
  void attach_sender(tlm::tlm_initiator_socket<>& socket, Message plain);
  /// The same for a target that, on Ethernet, gets only the frames that are sent to this station.
  void attach_receiver(tlm::tlm_target_socket<>& socket, std::uint64_t first_address, std::uint64_t size,
                       const std::string& station);

  [[nodiscard]] const BusConfig& config() const { return config_; }
  /// On Ethernet, that of the busiest port.
  [[nodiscard]] Nanoseconds busy_time() const;

  /// Publishes the frames that are left. Call it once, when the simulation is over.
  void conclude();

 private:
  friend class Medium;

  void accept(tlm::tlm_generic_payload& payload, int initiator) override;

  BusConfig config_;
  std::deque<Message> plain_messages_;  ///< by initiator
  std::unique_ptr<Medium> medium_;
};

}  // namespace attensim
