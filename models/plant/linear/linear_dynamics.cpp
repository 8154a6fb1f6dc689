#include <attensim/plant/linear/integrators.hpp>
#include <attensim/plant/linear/linear_dynamics.hpp>
#include <attensim/plant/linear/process_noise.hpp>

#include <optional>

namespace attensim {
namespace {

/// The integrator is a parameter so that a step costs one virtual call, not two.
template <class Integrator>
class LinearDynamics final : public Dynamics {
 public:
  LinearDynamics(const PlantConfig& config, RandomStream noise)
      : states_(config.system.states()),
        inputs_(config.system.inputs()),
        C_(config.C),
        integrator_(std::make_shared<Integrator>(config)) {
    if (config.process_noise.size() > 0) noise_.emplace(config, noise);
  }

  [[nodiscard]] Index states() const override { return states_; }
  [[nodiscard]] Index inputs() const override { return inputs_; }

  void advance(Vector& x, const Vector& u, Nanoseconds span) override {
    integrator_->advance(x, u, span);
    if (noise_) noise_->add(x, span);  // by superposition
  }

  const Vector& measure(const Vector& x) override {
    if (C_.size() == 0) return x;
    y_.noalias() = C_.lazyProduct(x);
    return y_;
  }

  [[nodiscard]] std::unique_ptr<Dynamics> fork() const override { return std::make_unique<LinearDynamics>(*this); }

 private:
  Index states_;
  Index inputs_;
  Matrix C_;
  Vector y_;
  std::shared_ptr<Integrator> integrator_;  ///< it has tables but no history, so forks share it
  std::optional<ProcessNoise> noise_;
};

}  // namespace

std::unique_ptr<Dynamics> make_linear_dynamics(const PlantConfig& config, RandomStream noise) {
  if (config.integrator == Integration::rk4) return std::make_unique<LinearDynamics<RungeKutta4>>(config, noise);
  return std::make_unique<LinearDynamics<ExactIntegrator>>(config, noise);
}

}  // namespace attensim
