#include <attensim/bus/replay.hpp>

namespace attensim {

Replay::Replay(const sc_core::sc_module_name& name, const Recording& recording, Bus& bus)
    : sc_module(name), recording_(recording), bus_("bus") {
  bus.attach_initiator(bus_.socket);
  SC_METHOD(queue);
}

void Replay::queue() {
  const std::vector<Recording::Entry>& frames = recording_.frames;
  for (; next_ < frames.size() && frames[next_].time <= now(); ++next_) {
    const Message& message = recording_.messages[frames[next_].message];
    auto& payload = bus_.allocate();
    payload.bytes = frames[next_].data;
    payload.set_address(message.address());
    payload.extension.message = &message;
    bus_.send(payload);
  }
  if (next_ < frames.size()) next_trigger(to_sc_time(frames[next_].time - now()));
}

}  // namespace attensim
