#pragma once

#include <attensim/bus/bus.hpp>
#include <attensim/bus/recording.hpp>

namespace attensim {

/// Background traffic that queues each frame of a recording at its time.
class Replay final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Replay);

  /// The recording must outlive it.
  Replay(const sc_core::sc_module_name& name, const Recording& recording, Bus& bus);

 private:
  void queue();

  const Recording& recording_;
  Initiator<FrameExtension> bus_;
  std::size_t next_ = 0;
};

}  // namespace attensim
