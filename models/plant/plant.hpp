#pragma once

#include <attensim/kernel/clock.hpp>
#include <attensim/plant/plant_config.hpp>

#include <tlm_utils/passthrough_target_socket.h>
#include <tlm>

#include <map>
#include <memory>
#include <optional>
#include <vector>

namespace attensim {

class Dynamics;
class InstantTarget;

/// The state at an instant, and the input that acts from there to the next point.
struct PlantPoint {
  Nanoseconds time;
  const Vector& x;
  const Vector& u;
  bool on_step;  ///< rather than between two steps
  const Vector& y = x;
  const Vector& drive = u;  ///< the input and the loads
};

/// A plant with a fixed step. It has no process: it catches up whenever someone touches it, and takes a partial
/// step to the exact instant.
///
/// Each socket is one register, which answers at any address and takes no time. An access is blocking or non-blocking,
/// covers the whole vector unless byte enables narrow it, and takes effect at its annotated time.
class Plant final : public sc_core::sc_module {
 public:
  /// May stay unbound. Yet it is a tlm_target_socket<>, which the optional sockets of tlm_utils are not.
  class Socket final : public tlm_utils::passthrough_target_socket<Plant> {
   public:
    Socket(const char* name, Plant& plant);
    ~Socket() override;

    sc_core::sc_port_b<tlm::tlm_bw_transport_if<>>& get_base_port() override;
    [[nodiscard]] const sc_core::sc_port_b<tlm::tlm_bw_transport_if<>>& get_base_port() const override;

   private:
    friend Plant;
    std::unique_ptr<InstantTarget> non_blocking_;
  };

  Socket state_socket;   ///< reads x, as doubles
  Socket input_socket;   ///< writes u, as doubles
  Socket output_socket;  ///< reads y, as doubles
  /// Each point is published when the plant leaves it, as only then is its input final.
  tlm::tlm_analysis_port<PlantPoint> points;

  /// Its noise comes from the seed and the module's hierarchical name.
  Plant(const sc_core::sc_module_name& name, PlantConfig config, std::uint64_t seed = 1);
  ~Plant() override;

  /// The true state now. For monitors only: a node must use a socket.
  const Vector& state();
  const Vector& outputs();

  /// When the state grew past any meaning, or `never`. It is frozen from then on, and the next access through a socket
  /// pauses the simulation.
  [[nodiscard]] Nanoseconds diverged_at() const { return course_.diverged_at; }
  /// Why it could not go on from then, if that was not its size.
  [[nodiscard]] const std::string& fault() const { return course_.fault; }
  /// A state for which its step was too long.
  [[nodiscard]] std::optional<Index> poorly_followed();
  [[nodiscard]] const PlantConfig& config() const { return config_; }

  /// Catches up and publishes the last point. Call it once, when the simulation is over.
  void conclude();

 private:
  /// A write that was annotated with a delay. Without data it only ends a partial step.
  struct Booking {
    std::vector<unsigned char> data{};
    std::vector<unsigned char> enables{};
  };
  /// All that changes with time, but for what the dynamics keep to themselves.
  struct Course {
    Vector x;
    Vector u;
    Nanoseconds time = 0;
    Nanoseconds last_step = 0;
    Nanoseconds next_event = 0;  ///< a kick, a load or a booking
    Nanoseconds diverged_at = never;
    std::size_t kicks_applied = 0;
    std::size_t loads_applied = 0;
    Vector load{};  ///< the sum of those
    std::string fault{};
    std::multimap<Nanoseconds, Booking> bookings{};
  };

  template <Socket Plant::*socket>
  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  template <Socket Plant::*socket>
  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay);
  void access(const Socket& socket, tlm::tlm_generic_payload& payload, Nanoseconds instant);
  void read(bool wants_outputs, tlm::tlm_generic_payload& payload, Nanoseconds instant);
  void write(const tlm::tlm_generic_payload& payload, Nanoseconds instant);
  void book(Nanoseconds instant, Booking booking);
  Vector forecast(bool wants_outputs, Nanoseconds instant);
  const Vector& drive(const Course& course);
  void advance_to(Nanoseconds target);
  void step(Course& course, Dynamics& dynamics, Nanoseconds target);
  void apply_events(Course& course) const;
  void publish_point();

  PlantConfig config_;
  std::unique_ptr<Dynamics> dynamics_;
  Course course_;
  Vector last_x_;
  Vector drive_;
  double divergence_level_;
};

}  // namespace attensim
