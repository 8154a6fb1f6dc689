#pragma once

#include <attensim/bus/bus.hpp>
#include <attensim/nodes/loop_format.hpp>

#include <tlm_utils/passthrough_target_socket.h>

#include <array>
#include <functional>

// The ends of a loop's two messages: splitting into frames, and putting together again.
namespace attensim {

/// What the three nodes of a loop agree on beforehand.
struct LoopLink {
  LoopFormat format;
  std::vector<Nanoseconds> intervals;
  Nanoseconds delay;     ///< inputs are held back until this long after their sample; 0 without prediction
  Nanoseconds watchdog;  ///< how long the sensor waits for a command
};

class MessageSender {
 public:
  /// `on_sent` is called when a message's last frame has left the bus.
  MessageSender(std::span<const Message> frames, Bus& bus, std::function<void()> on_sent);

  void send(std::uint8_t tag, std::span<const std::uint8_t> bytes);
  [[nodiscard]] bool busy() const { return in_flight_ > 0; }

 private:
  std::span<const Message> frames_;
  Initiator<FrameExtension> bus_;
  std::size_t in_flight_ = 0;
};

/// Passes on a message only if all its frames arrive, in order and with one tag.
class MessageReceiver {
 public:
  using Handler = std::function<void(std::uint8_t tag, std::span<const std::uint8_t> bytes)>;
  MessageReceiver(std::span<const Message> frames, const LoopLink& link, Bus& bus, Handler on_message);

 private:
  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay);

  std::span<const Message> frames_;
  Nanoseconds patience_;
  Handler on_message_;
  tlm_utils::passthrough_target_socket<MessageReceiver> socket_;
  std::vector<std::uint8_t> bytes_;
  std::size_t parts_ = 0;
  std::uint8_t tag_ = 0;
  Nanoseconds last_part_at_ = 0;
};

/// Accepts a command only if it replaces the one accepted last: any other was computed for an input that no longer
/// holds. Sensor and actuator hear the same frames and apply this same rule, so the sensor knows what is held. They
/// hear the samples too, for their times.
class CommandReceiver {
 public:
  using Handler = std::function<void(const Command&, Nanoseconds sample_time)>;
  CommandReceiver(
      const LoopLink& link, Bus& bus, Handler on_command, std::function<void()> on_refusal = [] {});

  /// Tag 0 stands for the zero input at the start.
  [[nodiscard]] std::uint8_t accepted_tag() const { return accepted_tag_; }

 private:
  MessageReceiver samples_;
  MessageReceiver commands_;
  std::array<Nanoseconds, 256> sample_times_{};  ///< by tag
  Sample sample_;
  Command command_;
  std::uint8_t accepted_tag_ = 0;
};

/// Reads or writes a vector through a socket of the plant.
void access_plant(tlm::tlm_initiator_socket<>& socket, tlm::tlm_command command, Vector& values);

}  // namespace attensim
