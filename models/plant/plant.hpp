#pragma once

#include <attensim/kernel/clock.hpp>
#include <attensim/plant/plant_config.hpp>

#include <tlm_utils/passthrough_target_socket.h>
#include <tlm>

#include <memory>

namespace attensim {

class Integrator;
class ProcessNoise;

/// The state at an instant, and the input that acts from there to the next point.
struct PlantPoint {
  Nanoseconds time;
  const Vector& x;
  const Vector& u;
  bool on_step;  ///< rather than between two steps
};

/// A linear plant with a fixed step. It has no process: it catches up whenever someone touches it, and takes a partial
/// step to the exact instant.
class Plant final : public sc_core::sc_module {
 public:
  tlm_utils::passthrough_target_socket<Plant> state_socket;  ///< reads x, as doubles
  tlm_utils::passthrough_target_socket<Plant> input_socket;  ///< writes u, as doubles
  /// Each point is published when the plant leaves it, as only then is its input final.
  tlm::tlm_analysis_port<PlantPoint> points;

  /// Its noise comes from the seed and the module's hierarchical name.
  Plant(const sc_core::sc_module_name& name, PlantConfig config, std::uint64_t seed = 1);
  ~Plant() override;

  /// The true state now. For monitors only: a node must use a socket.
  const Vector& state();

  /// When the state grew past any meaning, or `never`. It is frozen from then on, and the next access through a socket
  /// pauses the simulation.
  [[nodiscard]] Nanoseconds diverged_at() const { return diverged_at_; }
  [[nodiscard]] const PlantConfig& config() const { return config_; }

  /// Catches up and publishes the last point. Call it once, when the simulation is over.
  void conclude();

 private:
  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  void advance_to(Nanoseconds target);
  void apply_kicks();

  PlantConfig config_;
  std::unique_ptr<Integrator> integrator_;
  std::unique_ptr<ProcessNoise> noise_;
  std::size_t kicks_applied_ = 0;
  Nanoseconds next_kick_ = 0;
  Vector x_;
  Vector u_;
  Vector last_x_;
  Nanoseconds time_ = 0;
  Nanoseconds last_step_ = 0;
  double divergence_level_;
  Nanoseconds diverged_at_ = never;
};

}  // namespace attensim
