#pragma once

#include <attensim/bus/bus.hpp>
#include <attensim/kernel/initiator.hpp>
#include <attensim/nodes/loop_link.hpp>

#include <tlm_utils/passthrough_target_socket.h>

#include <deque>
#include <functional>

// Where a node's C code meets the sockets.
namespace attensim {

using FrameHandler = std::function<void(attn_frame)>;

/// The time that a node takes: frames come out as they went in, that much later.
class DelayLine final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(DelayLine);

  /// `handler`, with that delay before it. `line` keeps what that takes.
  static FrameHandler before(FrameHandler handler, Nanoseconds delay, std::unique_ptr<DelayLine>& line);

  DelayLine(const sc_core::sc_module_name& name, Nanoseconds delay, FrameHandler handler);

 private:
  struct Delayed {
    Nanoseconds due;
    int number;
    std::vector<unsigned char> bytes;
  };

  void enter(attn_frame frame);
  void leave();

  Nanoseconds delay_;
  FrameHandler handler_;
  std::deque<Delayed> frames_;
  sc_core::sc_event due_;
};

/// The modules of a Wiring's buses, in its order.
using Buses = std::span<Bus* const>;

class FrameSender {
 public:
  /// `on_room` is called whenever a frame leaves the bus, and no more than `spare` are left in flight.
  FrameSender(const LoopLink& link, const Leg& leg, Buses buses, Nanoseconds delay, std::function<void()> on_room,
              std::size_t spare = 0);

  void send(attn_frame frame);
  void send(const attn_message& message);

  [[nodiscard]] bool busy() const { return in_flight_ > spare_; }

 private:
  void queue(attn_frame frame);

  const LoopLink& link_;
  const Leg& leg_;
  Initiator<FrameExtension> bus_;
  std::unique_ptr<DelayLine> line_;
  FrameHandler queue_;
  std::size_t spare_;
  std::size_t in_flight_ = 0;
};

class FrameReceiver {
 public:
  /// `frames` are some of the link's, in a row, or none.
  FrameReceiver(const LoopLink& link, std::span<const Message> frames, Buses buses, const Seat& seat, Nanoseconds delay,
                FrameHandler on_frame);

 private:
  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay);

  std::span<const Message> all_frames_;
  std::unique_ptr<DelayLine> line_;
  FrameHandler on_frame_;
  std::optional<tlm_utils::passthrough_target_socket<FrameReceiver>> socket_;  ///< empty if it listens to nothing
};

/// A gateway's part in one leg.
class Relay final : public sc_core::sc_module {
 public:
  Relay(const sc_core::sc_module_name& name, const LoopLink& link, const Leg& leg, Buses buses)
      : sc_module(name),
        sender_(link, leg, buses, leg.delay, [] {}),
        receiver_(link, leg.frames, buses, {leg.source, leg.frames.front().node}, 0,
                  [this](attn_frame frame) { sender_.send(frame); }) {}

 private:
  FrameSender sender_;
  FrameReceiver receiver_;
};

/// Reads or writes a vector through a socket of the plant.
void access_plant(tlm::tlm_initiator_socket<>& socket, tlm::tlm_command command, Vector& values);

}  // namespace attensim
