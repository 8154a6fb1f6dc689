#pragma once

#include <attensim/control/watch.hpp>
#include <attensim/nodes/node_clock.hpp>
#include <attensim/nodes/ports.hpp>
#include <attensim/plant/plant.hpp>

#include <tlm_utils/simple_initiator_socket.h>

namespace attensim {

enum class SampleCause {
  planned,
  watchdog,  ///< the last sample got no answer
  guard,     ///< V left its bound before the planned instant
  reference  ///< the controller asked for it
};

struct SampleEvent {
  Nanoseconds time;
  std::uint8_t tag;
  SampleCause cause;
};

struct SensorSetup {
  Seat seat;
  NodeClock clock;
  Nanoseconds time = 0;    ///< from a sample until its frames are queued
  bool is_polled = false;  ///< it is part of the controller's node, and samples only when it is asked
  std::uint64_t seed = 1;
};

/// Runs an attn_sensor on the plant and the bus.
class Sensor final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Sensor);

  tlm::tlm_analysis_port<SampleEvent> samples;

  /// `watch` may be null.
  Sensor(const sc_core::sc_module_name& name, const LoopLink& link, Plant& plant, Buses buses,
         std::unique_ptr<Watch> watch, const SensorSetup& setup);

  /// For a polled sensor: reads the plant now.
  void latch();
  /// Makes a sample of what was latched last. It is valid until the next.
  const attn_message& convert();

 private:
  void start_of_simulation() override { plan(); }
  [[nodiscard]] Nanoseconds due() const { return clock_.time_of(attn_sensor_due(&node_)); }
  void plan();
  void settle();
  void wake();
  void add_noise();
  void publish(Nanoseconds time);

  bool is_polled_;
  NodeClock clock_;
  tlm_utils::simple_initiator_socket<Sensor> plant_;
  FrameSender sender_;
  FrameReceiver receiver_;
  std::unique_ptr<Watch> watch_;
  Vector noise_levels_;
  RandomStream noise_;
  Vector measured_;
  Nanoseconds latched_at_ = 0;
  std::vector<double> reals_;
  std::vector<unsigned char> bytes_;
  attn_sensor node_{};
  sc_core::sc_event due_;
  sc_core::sc_event settled_;
};

}  // namespace attensim
