#include <attensim/kernel/clock.hpp>
#include <attensim/nodes/sensor.hpp>

namespace attensim {
namespace {

/// A periodic sensor does not wait for the samples that are still within its own time.
std::size_t frames_in_the_making(const attn_link& link, Nanoseconds time) {
  const Nanoseconds period = link.intervals_ns[0];
  return link.confirms != 0 ? 0 : (time + period - 1) / period * link.sample_frames;
}

}  // namespace

Sensor::Sensor(const sc_core::sc_module_name& name, const LoopLink& link, Plant& plant, Buses buses,
               std::unique_ptr<Watch> watch, const SensorSetup& setup)
    : sc_module(name),
      samples("samples"),
      is_polled_(setup.is_polled),
      clock_(setup.clock),
      plant_("plant"),
      sender_(
          link, link.format.first_leg(Leg::Kind::sample), buses, setup.time, [this] { settle(); },
          frames_in_the_making(link.core(), setup.time)),
      receiver_(link, link.format.heard_by_sensor(), buses, setup.seat, 0,
                [this](attn_frame frame) {
                  if (attn_sensor_hear(&node_, clock_.reading(now()), frame) != 0) plan();
                }),
      watch_(std::move(watch)),
      noise_levels_(plant.config().measurement_noise),
      noise_(setup.seed, std::string(this->name()) + "/noise"),
      measured_(link.format.outputs),
      reals_(ATTN_SENSOR_REALS(link.format.outputs, link.format.inputs)),
      bytes_(link.node_bytes()) {
  static_assert(ATTN_NEVER == never && static_cast<int>(SampleCause::reference) == ATTN_NEW_REFERENCE);
  attn_sensor_start(&node_, &link.core(), watch_ ? &watch_->handle() : nullptr, reals_.data(), bytes_.data());
  plant_.bind(plant.output_socket);
  SC_METHOD(settle);
  sensitive << due_;
  dont_initialize();
  SC_METHOD(wake);
  sensitive << settled_;
  dont_initialize();
}

void Sensor::plan() {
  if (!is_polled_) notify_at(due_, due());
}

/// A delta cycle lets a command that arrives, or takes effect, at this instant go first.
void Sensor::settle() {
  if (now() >= due()) settled_.notify(sc_core::SC_ZERO_TIME);
}

void Sensor::wake() {
  // While the last sample still waits for the bus, a new one would only queue behind it.
  if (now() < due() || sender_.busy()) return;
  latch();
  add_noise();
  node_.offset_ns = clock_.known_offset(now());
  const bool has_sample = attn_sensor_measure(&node_, clock_.reading(now()), measured_.data()) != 0;
  if (has_sample) publish(now());
  plan();
  if (has_sample) sender_.send(node_.outbox);
}

void Sensor::latch() {
  access_plant(plant_, tlm::TLM_READ_COMMAND, measured_);
  latched_at_ = now();
}

const attn_message& Sensor::convert() {
  add_noise();
  attn_sensor_sample(&node_, latched_at_, measured_.data());
  publish(latched_at_);
  return node_.outbox;
}

void Sensor::add_noise() {
  for (Index i = 0; i < noise_levels_.size(); ++i) measured_[i] += noise_levels_[i] * noise_.normal();
}

void Sensor::publish(Nanoseconds time) { samples.write({time, node_.tag, static_cast<SampleCause>(node_.cause)}); }

}  // namespace attensim
