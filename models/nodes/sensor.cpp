#include <attensim/nodes/sensor.hpp>

namespace attensim {

Sensor::Sensor(const sc_core::sc_module_name& name, const LoopLink& link, Plant& plant, Bus& bus,
               std::unique_ptr<Watch> watch, std::uint64_t seed)
    : sc_module(name),
      samples("samples"),
      link_(link),
      plant_("plant"),
      sender_(link.format.sample_frames(), bus, [this] { settle(); }),
      commands_(link, bus, [this](const Command& command, Nanoseconds sample_time) { hear(command, sample_time); }),
      watch_(std::move(watch)),
      noise_levels_(plant.config().measurement_noise),
      noise_(seed, std::string(this->name()) + "/noise"),
      measured_(plant.config().x0.size()),
      held_input_(Vector::Zero(plant.config().system.inputs())) {
  plant_.bind(plant.state_socket);
  SC_METHOD(settle);
  sensitive << due_;
  dont_initialize();
  SC_METHOD(wake);
  sensitive << settled_;
  dont_initialize();
}

void Sensor::start_of_simulation() { plan(0, SampleCause::planned); }

void Sensor::hear(const Command& command, Nanoseconds sample_time) {
  const Nanoseconds next = sample_time + link_.intervals.at(command.interval);
  if (!watch_) return plan(next, SampleCause::planned);
  const Nanoseconds check =
      watch_->restart({sample_.x, held_input_, command.u, sample_time, std::max(now(), sample_time + link_.delay)});
  held_input_ = command.u;
  plan(watch_->replaces_plan() ? never : next, SampleCause::planned, check);
}

void Sensor::plan(Nanoseconds instant, SampleCause cause, Nanoseconds check) {
  planned_ = instant;
  cause_ = cause;
  next_check_ = check;
  notify_at(due_, std::min(instant, check));
}

/// A delta cycle lets a command that arrives, or takes effect, at this instant go first.
void Sensor::settle() {
  if (now() >= std::min(planned_, next_check_)) settled_.notify(sc_core::SC_ZERO_TIME);
}

void Sensor::wake() {
  // While the last sample still waits for the bus, a new one would only queue behind it.
  if (now() < std::min(planned_, next_check_) || sender_.busy()) return;
  measure();
  if (now() >= planned_) {
    send_sample(cause_);
  } else if (watch_->fires(measured_, now())) {
    send_sample(watch_->replaces_plan() ? SampleCause::planned : SampleCause::guard);
  } else {
    plan(planned_, cause_, now() + watch_->period());
  }
}

void Sensor::measure() {
  access_plant(plant_, tlm::TLM_READ_COMMAND, measured_);
  for (Index i = 0; i < noise_levels_.size(); ++i) measured_[i] += noise_levels_[i] * noise_.normal();
}

void Sensor::send_sample(SampleCause cause) {
  sample_.time = now();
  sample_.held = commands_.accepted_tag();
  sample_.x = measured_;
  if (++tag_ == sample_.held) ++tag_;  // the controller keeps the held input under its tag
  samples.write({now(), tag_, cause});
  plan(now() + link_.watchdog, SampleCause::watchdog);
  link_.format.encode(sample_, bytes_);
  sender_.send(tag_, bytes_);
}

}  // namespace attensim
