#include <attensim/kernel/byte_enables.hpp>
#include <attensim/kernel/instant_target.hpp>
#include <attensim/plant/dynamics.hpp>
#include <attensim/plant/plant.hpp>

#include <algorithm>

namespace attensim {
namespace {

/// No transient of a working loop comes near this many times the start, or the disturbances.
constexpr double divergence_factor = 1e15;
/// Below this the state is flushed to zero, before it reaches the slow and inexact subnormal numbers.
constexpr double flush_level = 1e-300;

/// Whether the payload can be carried out on a register of so many values.
tlm::tlm_response_status response_to(const tlm::tlm_generic_payload& payload, Index values) {
  if (!payload.is_read() && !payload.is_write()) return tlm::TLM_OK_RESPONSE;
  const unsigned length = payload.get_data_length();
  const unsigned width = payload.get_streaming_width();  // 0 where the initiator never set it
  if (length != values * sizeof(double) || (width != 0 && width < length)) return tlm::TLM_BURST_ERROR_RESPONSE;
  if (payload.get_byte_enable_ptr() != nullptr && payload.get_byte_enable_length() == 0)
    return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
  return payload.get_data_ptr() == nullptr ? tlm::TLM_GENERIC_ERROR_RESPONSE : tlm::TLM_OK_RESPONSE;
}

bool caller_can_wait() {
  return sc_core::sc_get_status() == sc_core::SC_RUNNING &&
         sc_core::sc_get_current_process_handle().proc_kind() == sc_core::SC_THREAD_PROC_;
}

}  // namespace

Plant::Socket::Socket(const char* name, Plant& plant)
    : passthrough_target_socket(name),
      non_blocking_(std::make_unique<InstantTarget>(
          (std::string(name) + "_protocol").c_str(),
          [this, &plant](tlm::tlm_generic_payload& payload) { plant.access(*this, payload, now()); })) {
  // The inherited port insists on a binding, so it leads to the optional one, which initiators get in its place.
  passthrough_target_socket::get_base_port().bind(*non_blocking_);
}

Plant::Socket::~Socket() = default;

sc_core::sc_port_b<tlm::tlm_bw_transport_if<>>& Plant::Socket::get_base_port() { return non_blocking_->backward; }

const sc_core::sc_port_b<tlm::tlm_bw_transport_if<>>& Plant::Socket::get_base_port() const {
  return non_blocking_->backward;
}

Plant::Plant(const sc_core::sc_module_name& name, PlantConfig config, std::uint64_t seed)
    : sc_module(name),
      state_socket("state", *this),
      input_socket("input", *this),
      output_socket("output", *this),
      points("points"),
      config_(std::move(config)),
      dynamics_(make_dynamics(config_, RandomStream(seed, std::string(this->name()) + "/noise"))),
      course_{.x = config_.x0, .u = config_.first_input(), .load = Vector::Zero(dynamics_->inputs())} {
  if (config_.step <= 0 || config_.x0.size() == 0 || config_.x0.size() != dynamics_->states()) {
    throw std::invalid_argument("a plant needs a positive step and an x0 with an entry for each state");
  }
  if ((config_.C.size() > 0 && config_.C.cols() != config_.x0.size()) ||
      std::ranges::any_of(config_.loads, [&](const Load& load) { return load.du.size() != course_.u.size(); })) {
    throw std::invalid_argument("a plant's C needs a column for each state, and its loads an entry for each input");
  }
  double scale = std::max({1.0, norm_inf(config_.x0), config_.process_noise.sum(), config_.measurement_noise.sum()});
  for (const Kick& kick : config_.kicks) scale = std::max(scale, norm_inf(kick.dx));
  for (const Load& load : config_.loads) scale = std::max(scale, norm_inf(load.du));
  divergence_level_ = divergence_factor * scale;
  apply_events(course_);
  state_socket.register_b_transport(this, &Plant::b_transport<&Plant::state_socket>);
  input_socket.register_b_transport(this, &Plant::b_transport<&Plant::input_socket>);
  output_socket.register_b_transport(this, &Plant::b_transport<&Plant::output_socket>);
  state_socket.register_nb_transport_fw(this, &Plant::nb_transport_fw<&Plant::state_socket>);
  input_socket.register_nb_transport_fw(this, &Plant::nb_transport_fw<&Plant::input_socket>);
  output_socket.register_nb_transport_fw(this, &Plant::nb_transport_fw<&Plant::output_socket>);
}

Plant::~Plant() = default;

template <Plant::Socket Plant::*socket>
void Plant::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  // Only by waiting does a read see the inputs that others write before its time.
  if (delay != sc_core::SC_ZERO_TIME && payload.is_read() && caller_can_wait()) {
    sc_core::wait(delay);
    delay = sc_core::SC_ZERO_TIME;
  }
  access(this->*socket, payload, instant_after(delay));
}

template <Plant::Socket Plant::*socket>
tlm::tlm_sync_enum Plant::nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                          sc_core::sc_time& delay) {
  return (this->*socket).non_blocking_->transport(payload, phase, delay);
}

/// The plant never runs ahead of the simulation, so a later access may name an earlier instant.
void Plant::access(const Socket& socket, tlm::tlm_generic_payload& payload, Nanoseconds instant) {
  advance_to(now());
  if (diverged_at() != never) sc_core::sc_pause();
  const bool wants_outputs = &socket == &output_socket;
  const Index readable = wants_outputs ? config_.outputs() : course_.x.size();
  payload.set_response_status(response_to(payload, payload.is_read() ? readable : course_.u.size()));
  if (!payload.is_response_ok()) return;
  if (payload.is_read()) read(wants_outputs, payload, instant);
  if (payload.is_write()) write(payload, instant);
}

void Plant::read(bool wants_outputs, tlm::tlm_generic_payload& payload, Nanoseconds instant) {
  const auto hand_over = [&](const Vector& x) {
    copy_enabled(payload.get_data_ptr(), x.data(), payload.get_data_length(), byte_enables_of(payload));
  };
  if (instant == now()) return hand_over(wants_outputs ? dynamics_->measure(course_.x) : course_.x);
  book(instant, {});  // so that the plant takes the same steps as the forecast, and draws the same noise
  hand_over(forecast(wants_outputs, instant));
}

void Plant::write(const tlm::tlm_generic_payload& payload, Nanoseconds instant) {
  const std::span<const unsigned char> data(payload.get_data_ptr(), payload.get_data_length());
  const std::span<const unsigned char> enables = byte_enables_of(payload);
  if (instant == now()) return copy_enabled(course_.u.data(), data.data(), data.size(), enables);
  book(instant, {.data = {data.begin(), data.end()}, .enables = {enables.begin(), enables.end()}});
}

void Plant::book(Nanoseconds instant, Booking booking) {
  course_.bookings.emplace(instant, std::move(booking));
  course_.next_event = std::min(course_.next_event, instant);
}

/// The state at a later instant, if no other access comes before it.
Vector Plant::forecast(bool wants_outputs, Nanoseconds instant) {
  Course course = course_;
  const std::unique_ptr<Dynamics> twin = dynamics_->fork();
  while (course.time < instant && course.diverged_at == never) step(course, *twin, instant);
  return wants_outputs ? twin->measure(course.x) : course.x;
}

const Vector& Plant::drive(const Course& course) {
  return course.loads_applied > 0 ? drive_ = course.u + course.load : course.u;
}

std::optional<Index> Plant::poorly_followed() { return dynamics_->poorly_followed(); }

const Vector& Plant::outputs() { return dynamics_->measure(state()); }

const Vector& Plant::state() {
  advance_to(now());
  return course_.x;
}

void Plant::advance_to(Nanoseconds target) {
  while (course_.time < target && course_.diverged_at == never) {
    publish_point();
    step(course_, *dynamics_, target);
  }
}

/// Goes as far as the next step, the next event or the target, whichever comes first.
void Plant::step(Course& course, Dynamics& dynamics, Nanoseconds target) {
  const Nanoseconds next_step = course.last_step + config_.step;
  const Nanoseconds until = std::min({next_step, course.next_event, target});
  last_x_ = course.x;
  try {
    dynamics.advance(course.x, drive(course), until - course.time);
  } catch (const PlantFault& fault) {
    course.fault = fault.what();
    course.diverged_at = course.time = until;
    course.x = last_x_;
    return;
  }
  course.time = until;
  if (until == course.next_event) apply_events(course);
  if (until == next_step) course.last_step = until;

  const double size = course.x.cwiseAbs().sum();  // unlike the largest entry, the sum cannot hide a NaN
  if (size < flush_level) course.x.setZero();
  if (!(size <= divergence_level_)) {
    course.diverged_at = until;
    course.x = last_x_;
  }
}

void Plant::apply_events(Course& course) const {
  const std::vector<Kick>& kicks = config_.kicks;
  std::size_t& kick = course.kicks_applied;
  for (; kick < kicks.size() && kicks[kick].at <= course.time; ++kick) course.x += kicks[kick].dx;

  const std::vector<Load>& loads = config_.loads;
  std::size_t& load = course.loads_applied;
  for (; load < loads.size() && loads[load].at <= course.time; ++load) course.load += loads[load].du;
  auto& bookings = course.bookings;
  for (; !bookings.empty() && bookings.begin()->first <= course.time; bookings.erase(bookings.begin())) {
    const Booking& due = bookings.begin()->second;
    if (!due.data.empty()) copy_enabled(course.u.data(), due.data.data(), due.data.size(), due.enables);
  }
  course.next_event =
      std::min({kick < kicks.size() ? kicks[kick].at : never, load < loads.size() ? loads[load].at : never,
                bookings.empty() ? never : bookings.begin()->first});
}

void Plant::publish_point() {
  points.write({course_.time, course_.x, course_.u, course_.time == course_.last_step, dynamics_->measure(course_.x),
                drive(course_)});
}

void Plant::conclude() {
  advance_to(now());
  if (diverged_at() == never) publish_point();
}

}  // namespace attensim
