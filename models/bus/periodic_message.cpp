#include <attensim/bus/periodic_message.hpp>

namespace attensim {

PeriodicMessage::PeriodicMessage(const sc_core::sc_module_name& name, Message message, Bus& bus, std::uint64_t seed)
    : sc_module(name),
      message_(std::move(message)),
      bus_("bus"),
      releases_(message_.timing, RandomStream(seed, std::string(this->name()) + "/jitter")),
      contents_(seed, std::string(this->name()) + "/data") {
  if (message_.timing.period <= 0) throw std::invalid_argument("message " + message_.name + " needs a period");
  bus.attach_initiator(bus_.socket);
  SC_METHOD(release);
  sensitive << due_;
  dont_initialize();
}

void PeriodicMessage::start_of_simulation() { notify_at(due_, releases_.instant()); }

void PeriodicMessage::release() {
  for (int frame = 0; frame < message_.burst; ++frame) queue();
  releases_.advance();
  notify_at(due_, releases_.instant());
}

void PeriodicMessage::queue() {
  auto& payload = bus_.allocate();
  if (message_.data) {
    payload.bytes = *message_.data;
  } else {
    payload.bytes.resize(message_.bytes);
    std::uint64_t bits = 0;
    for (int i = 0; i < message_.bytes; ++i, bits >>= 8U) {
      if (i % 8 == 0) bits = contents_.bits();
      payload.bytes[i] = static_cast<std::uint8_t>(bits);
    }
  }
  payload.set_address(message_.address());
  payload.extension.message = &message_;
  payload.extension.deadline = releases_.deadline();
  bus_.send(payload);
}

}  // namespace attensim
