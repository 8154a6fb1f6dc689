#include <attensim/plant/integrator.hpp>
#include <attensim/plant/plant.hpp>
#include <attensim/plant/process_noise.hpp>

#include <algorithm>

namespace attensim {
namespace {

/// No transient of a working loop comes near this many times the start, or the disturbances.
constexpr double divergence_factor = 1e15;
/// Below this the state is flushed to zero, before it reaches the slow and inexact subnormal numbers.
constexpr double flush_level = 1e-300;

}  // namespace

Plant::Plant(const sc_core::sc_module_name& name, PlantConfig config, std::uint64_t seed)
    : sc_module(name),
      state_socket("state"),
      input_socket("input"),
      points("points"),
      config_(std::move(config)),
      integrator_(make_integrator(config_)),
      x_(config_.x0),
      u_(Vector::Zero(config_.system.inputs())) {
  if (config_.step <= 0 || x_.size() == 0 || x_.size() != config_.system.states()) {
    throw std::invalid_argument("a plant needs a positive step and an x0 with an entry for each state");
  }
  double scale = std::max({1.0, norm_inf(x_), config_.process_noise.sum(), config_.measurement_noise.sum()});
  for (const Kick& kick : config_.kicks) scale = std::max(scale, norm_inf(kick.dx));
  divergence_level_ = divergence_factor * scale;
  if (config_.process_noise.size() > 0)
    noise_ = std::make_unique<ProcessNoise>(config_, RandomStream(seed, std::string(this->name()) + "/noise"));
  apply_kicks();
  state_socket.register_b_transport(this, &Plant::b_transport);
  input_socket.register_b_transport(this, &Plant::b_transport);
}

Plant::~Plant() = default;

void Plant::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& /*delay*/) {
  advance_to(now());
  if (diverged_at_ != never) sc_core::sc_pause();
  const Index size = payload.is_read() ? x_.size() : u_.size();
  if (payload.get_data_length() != size * sizeof(double)) {
    payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
    return;
  }
  if (payload.is_read()) std::memcpy(payload.get_data_ptr(), x_.data(), payload.get_data_length());
  if (payload.is_write()) std::memcpy(u_.data(), payload.get_data_ptr(), payload.get_data_length());
  payload.set_response_status(tlm::TLM_OK_RESPONSE);
}

const Vector& Plant::state() {
  advance_to(now());
  return x_;
}

void Plant::advance_to(Nanoseconds target) {
  while (time_ < target && diverged_at_ == never) {
    points.write({time_, x_, u_, time_ == last_step_});
    const Nanoseconds next_step = last_step_ + config_.step;
    const Nanoseconds until = std::min({next_step, next_kick_, target});
    last_x_ = x_;
    integrator_->advance(x_, u_, until - time_);
    if (noise_) noise_->add(x_, until - time_);
    time_ = until;
    if (time_ == next_kick_) apply_kicks();
    if (time_ == next_step) last_step_ = time_;

    const double size = x_.cwiseAbs().sum();  // unlike the largest entry, the sum cannot hide a NaN
    if (size < flush_level) x_.setZero();
    if (!(size <= divergence_level_)) {
      diverged_at_ = time_;
      x_ = last_x_;
    }
  }
}

void Plant::apply_kicks() {
  const std::vector<Kick>& kicks = config_.kicks;
  for (; kicks_applied_ < kicks.size() && kicks[kicks_applied_].at <= time_; ++kicks_applied_)
    x_ += kicks[kicks_applied_].dx;
  next_kick_ = kicks_applied_ < kicks.size() ? kicks[kicks_applied_].at : never;
}

void Plant::conclude() {
  advance_to(now());
  if (diverged_at_ == never) points.write({time_, x_, u_, time_ == last_step_});
}

}  // namespace attensim
