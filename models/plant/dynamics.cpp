#include <attensim/plant/dynamics.hpp>
#include <attensim/plant/linear/linear_dynamics.hpp>

namespace attensim {
namespace {

/// Adds each span's noise at its end, as if the plant stood still meanwhile.
class NoisyDynamics final : public Dynamics {
 public:
  NoisyDynamics(std::unique_ptr<Dynamics> quiet, Vector levels, RandomStream noise)
      : quiet_(std::move(quiet)), levels_(std::move(levels)), noise_(noise) {}

  [[nodiscard]] Index states() const override { return quiet_->states(); }
  [[nodiscard]] Index inputs() const override { return quiet_->inputs(); }

  void advance(Vector& x, const Vector& u, Nanoseconds span) override {
    quiet_->advance(x, u, span);
    for (Index i = 0; i < x.size(); ++i) x[i] += levels_[i] * std::sqrt(to_seconds(span)) * noise_.normal();
  }
  const Vector& measure(const Vector& x) override { return quiet_->measure(x); }
  std::optional<Index> poorly_followed() override { return quiet_->poorly_followed(); }

  [[nodiscard]] std::unique_ptr<Dynamics> fork() const override {
    return std::make_unique<NoisyDynamics>(quiet_->fork(), levels_, noise_);
  }

 private:
  std::unique_ptr<Dynamics> quiet_;
  Vector levels_;
  RandomStream noise_;
};

}  // namespace

std::unique_ptr<Dynamics> make_dynamics(const PlantConfig& config, RandomStream noise) {
  if (!config.physics) return make_linear_dynamics(config, noise);
  std::unique_ptr<Dynamics> dynamics = config.physics->start(config);
  if (config.process_noise.size() == 0) return dynamics;
  return std::make_unique<NoisyDynamics>(std::move(dynamics), config.process_noise, noise);
}

}  // namespace attensim
