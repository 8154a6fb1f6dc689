#include <attensim/plant/sensor.hpp>

namespace attensim {

Sensor::Sensor(const sc_core::sc_module_name& name, const LoopLink& link, Plant& plant, Bus& bus)
    : sc_module(name),
      samples("samples"),
      link_(link),
      plant_("plant"),
      sender_(link.format.sample_frames(), bus, [this] { settle(); }),
      commands_(link, bus,
                [this](const Command& command, Nanoseconds sample_time) {
                  plan(sample_time + link_.intervals.at(command.interval), SampleCause::planned);
                }),
      sample_{.x = plant.config().x0} {
  plant_.bind(plant.state_socket);
  SC_METHOD(settle);
  sensitive << due_;
  dont_initialize();
  SC_METHOD(sample);
  sensitive << settled_;
  dont_initialize();
}

void Sensor::start_of_simulation() { plan(0, SampleCause::planned); }

void Sensor::plan(Nanoseconds instant, SampleCause cause) {
  planned_ = instant;
  cause_ = cause;
  notify_at(due_, instant);
}

/// A delta cycle lets a command that arrives, or takes effect, at this instant go first.
void Sensor::settle() {
  if (now() >= planned_) settled_.notify(sc_core::SC_ZERO_TIME);
}

void Sensor::sample() {
  // While the last sample still waits for the bus, a new one would only queue behind it.
  if (now() < planned_ || sender_.busy()) return;
  access_plant(plant_, tlm::TLM_READ_COMMAND, sample_.x);
  sample_.time = now();
  sample_.held = commands_.accepted_tag();
  if (++tag_ == sample_.held) ++tag_;  // the controller keeps the held input under its tag
  samples.write({now(), tag_, cause_});
  plan(now() + link_.watchdog, SampleCause::watchdog);
  link_.format.encode(sample_, bytes_);
  sender_.send(tag_, bytes_);
}

}  // namespace attensim
