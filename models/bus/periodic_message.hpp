#pragma once

#include <attensim/bus/bus.hpp>

namespace attensim {

/// Background traffic on a bus.
class PeriodicMessage final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(PeriodicMessage);

  /// Its random streams come from the seed and the module's hierarchical name.
  PeriodicMessage(const sc_core::sc_module_name& name, Message message, Bus& bus, std::uint64_t seed = 1);

  /// The object by which the bus's events name this message.
  [[nodiscard]] const Message& message() const { return message_; }

 private:
  void start_of_simulation() override;
  void release();
  void queue();

  Message message_;
  Initiator<FrameExtension> bus_;
  Releases releases_;
  RandomStream contents_;
  sc_core::sc_event due_;
};

}  // namespace attensim
