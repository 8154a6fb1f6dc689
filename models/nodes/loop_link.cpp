#include <attensim/nodes/loop_link.hpp>

#include <algorithm>

namespace attensim {

MessageSender::MessageSender(std::span<const Message> frames, Bus& bus, std::function<void()> on_sent)
    : frames_(frames), bus_("transmit", [this, sent = std::move(on_sent)](const FrameExtension&) {
        if (--in_flight_ == 0) sent();
      }) {
  bus.attach_initiator(bus_.socket);
}

void MessageSender::send(std::uint8_t tag, std::span<const std::uint8_t> bytes) {
  in_flight_ += frames_.size();
  for (const Message& frame : frames_) {
    const auto part = bytes.first(std::min<std::size_t>(bytes.size(), frame.bytes - 1));
    bytes = bytes.subspan(part.size());
    auto& payload = bus_.allocate();
    payload.bytes.assign(frame.bytes, 0);
    payload.bytes.front() = tag;
    std::ranges::copy(part, payload.bytes.begin() + 1);
    payload.set_address(frame.address());
    payload.extension.message = &frame;
    bus_.send(payload);
  }
}

MessageReceiver::MessageReceiver(std::span<const Message> frames, const LoopLink& link, Bus& bus, Handler on_message)
    // Tags repeat after 255 unanswered tries, so a part is not kept for that long.
    : frames_(frames),
      patience_(200 * link.watchdog),
      on_message_(std::move(on_message)),
      socket_(sc_core::sc_gen_unique_name("receive")) {
  socket_.register_nb_transport_fw(this, &MessageReceiver::nb_transport_fw);
  bus.attach_target(socket_, frames.front().address(), frames.size());
}

tlm::tlm_sync_enum MessageReceiver::nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& /*phase*/,
                                                    sc_core::sc_time& /*delay*/) {
  const std::size_t part = payload.get_address() - frames_.front().address();
  const std::span<const std::uint8_t> frame(payload.get_data_ptr(), payload.get_data_length());
  if (!payload.is_write() || std::ssize(frame) != frames_[part].bytes) {
    payload.set_response_status(tlm::TLM_COMMAND_ERROR_RESPONSE);
    return tlm::TLM_COMPLETED;
  }
  payload.set_response_status(tlm::TLM_OK_RESPONSE);

  if (part == 0) {
    tag_ = frame.front();
    bytes_.clear();
  } else if (part != parts_ || frame.front() != tag_ || now() - last_part_at_ > patience_) {
    parts_ = 0;
    return tlm::TLM_COMPLETED;
  }
  bytes_.insert(bytes_.end(), frame.begin() + 1, frame.end());
  parts_ = part + 1;
  last_part_at_ = now();
  if (parts_ == frames_.size()) on_message_(tag_, bytes_);
  return tlm::TLM_COMPLETED;
}

CommandReceiver::CommandReceiver(const LoopLink& link, Bus& bus, Handler on_command, std::function<void()> on_refusal)
    : samples_(link.format.sample_frames(), link, bus,
               [this, &link](std::uint8_t tag, std::span<const std::uint8_t> bytes) {
                 link.format.decode(bytes, now(), sample_);
                 sample_times_[tag] = sample_.time;
               }),
      commands_(link.format.command_frames(), link, bus,
                [this, &link, accept = std::move(on_command), refuse = std::move(on_refusal)](
                    std::uint8_t tag, std::span<const std::uint8_t> bytes) {
                  link.format.decode(bytes, command_);
                  if (command_.replaces != accepted_tag_) return refuse();
                  accepted_tag_ = tag;
                  accept(command_, sample_times_[tag]);
                }) {}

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
