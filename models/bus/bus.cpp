#include <attensim/bus/shared_medium.hpp>
#include <attensim/bus/switched_medium.hpp>

namespace attensim {

Bus::Bus(const sc_core::sc_module_name& name, BusConfig config, std::uint64_t seed)
    : SharedResource(name), frames("frames"), activity("activity"), config_(std::move(config)) {
  if (protocol_of(config_).is_switched) {
    medium_ = std::make_unique<SwitchedMedium>("medium", *this, seed);
  } else {
    medium_ = std::make_unique<SharedMedium>("medium", *this, seed);
  }
}

Bus::~Bus() = default;

void Bus::attach_initiator(tlm::tlm_initiator_socket<>& socket, std::uint32_t priority) {
  attach_sender(socket, {.name = socket.name(), .id = priority, .fd = protocol_of(config_).has_fd_frames()});
}

void Bus::attach_sender(tlm::tlm_initiator_socket<>& socket, Message plain) {
  bind_initiator(socket);
  plain_messages_.push_back(std::move(plain));
}

void Bus::attach_target(tlm::tlm_target_socket<>& socket, std::uint64_t first_address, std::uint64_t size) {
  attach_receiver(socket, first_address, size, "");
}

void Bus::attach_receiver(tlm::tlm_target_socket<>& socket, std::uint64_t first_address, std::uint64_t size,
                          const std::string& station) {
  medium_->attach_target(socket, first_address, size, station);
}

void Bus::accept(tlm::tlm_generic_payload& payload, int initiator) {
  const auto* frame = payload.get_extension<FrameExtension>();
  medium_->take({&payload, frame != nullptr && frame->message != nullptr ? frame->message : &plain_messages_[initiator],
                 initiator, now(), frame != nullptr ? frame->deadline : never});
}

Nanoseconds Bus::busy_time() const { return medium_->busy_time(); }

void Bus::conclude() { medium_->conclude(); }

}  // namespace attensim
