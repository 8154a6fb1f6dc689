#include <attensim/kernel/clock.hpp>
#include <attensim/nodes/ports.hpp>

#include <stdexcept>

namespace attensim {

FrameHandler DelayLine::before(FrameHandler handler, Nanoseconds delay, std::unique_ptr<DelayLine>& line) {
  if (delay == 0) return handler;
  line = std::make_unique<DelayLine>(sc_core::sc_gen_unique_name("delay"), delay, std::move(handler));
  return [entry = line.get()](attn_frame frame) { entry->enter(frame); };
}

DelayLine::DelayLine(const sc_core::sc_module_name& name, Nanoseconds delay, FrameHandler handler)
    : sc_module(name), delay_(delay), handler_(std::move(handler)) {
  SC_METHOD(leave);
  sensitive << due_;
  dont_initialize();
}

void DelayLine::enter(attn_frame frame) {
  frames_.push_back({now() + delay_, frame.number, {frame.bytes, frame.bytes + frame.size}});
  if (frames_.size() == 1) notify_at(due_, frames_.front().due);
}

void DelayLine::leave() {
  for (; !frames_.empty() && frames_.front().due <= now(); frames_.pop_front()) {
    const Delayed& frame = frames_.front();
    handler_({frame.number, static_cast<int>(frame.bytes.size()), frame.bytes.data()});
  }
  if (!frames_.empty()) notify_at(due_, frames_.front().due);
}

FrameSender::FrameSender(const LoopLink& link, const Leg& leg, Buses buses, Nanoseconds delay,
                         std::function<void()> on_room, std::size_t spare)
    : link_(link),
      leg_(leg),
      bus_("transmit",
           [this, room = std::move(on_room)](const FrameExtension&) {
             if (--in_flight_ <= spare_) room();
           }),
      queue_(DelayLine::before([this](attn_frame frame) { queue(frame); }, delay, line_)),
      spare_(spare) {
  buses[leg.bus]->attach_initiator(bus_.socket);
}

void FrameSender::send(attn_frame frame) {
  ++in_flight_;
  queue_(frame);
}

void FrameSender::send(const attn_message& message) {
  in_flight_ += message.frames;
  for (int index = 0; index < message.frames; ++index) queue_(attn_frame_of(&link_.core(), &message, index));
}

void FrameSender::queue(attn_frame frame) {
  const Message& message = leg_.frames[frame.number - link_.format.number_of(leg_.frames.front())];
  auto& payload = bus_.allocate();
  payload.bytes.assign(frame.bytes, frame.bytes + frame.size);
  payload.set_address(message.address());
  payload.extension.message = &message;
  bus_.send(payload);
}

FrameReceiver::FrameReceiver(const LoopLink& link, std::span<const Message> frames, Buses buses, const Seat& seat,
                             Nanoseconds delay, FrameHandler on_frame)
    : all_frames_(link.format.frames()), on_frame_(DelayLine::before(std::move(on_frame), delay, line_)) {
  if (frames.empty()) return;
  socket_.emplace(sc_core::sc_gen_unique_name("receive"))
      .register_nb_transport_fw(this, &FrameReceiver::nb_transport_fw);
  buses[seat.bus]->attach_receiver(*socket_, frames.front().address(), frames.size(), seat.node);
}

tlm::tlm_sync_enum FrameReceiver::nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& /*phase*/,
                                                  sc_core::sc_time& /*delay*/) {
  const attn_frame frame{static_cast<int>(payload.get_address() - all_frames_.front().address()),
                         static_cast<int>(payload.get_data_length()), payload.get_data_ptr()};
  const bool fits = payload.is_write() && frame.size == all_frames_[frame.number].bytes;
  payload.set_response_status(fits ? tlm::TLM_OK_RESPONSE : tlm::TLM_COMMAND_ERROR_RESPONSE);
  if (fits) on_frame_(frame);
  return tlm::TLM_COMPLETED;
}

void access_plant(tlm::tlm_initiator_socket<>& socket, tlm::tlm_command command, Vector& values) {
  tlm::tlm_generic_payload payload;
  payload.set_command(command);
  payload.set_data_ptr(reinterpret_cast<unsigned char*>(values.data()));
  payload.set_data_length(static_cast<unsigned>(values.size() * sizeof(double)));
  payload.set_streaming_width(payload.get_data_length());
  sc_core::sc_time delay;
  socket->b_transport(payload, delay);
  if (!payload.is_response_ok()) throw std::invalid_argument("the plant's dimensions are not the controller's");
}

}  // namespace attensim
