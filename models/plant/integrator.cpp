#include <attensim/control/discretise.hpp>
#include <attensim/plant/integrator.hpp>

namespace attensim {
namespace {

class ExactIntegrator final : public Integrator {
 public:
  explicit ExactIntegrator(const PlantConfig& config)
      : system_(config.system),
        holds_(config.step, system_.states(), system_.states() + system_.inputs()),
        joined_(system_.states() + system_.inputs()) {}

  void advance(Vector& x, const Vector& u, Nanoseconds span) override {
    joined_.tail(u.size()) = u;
    holds_.for_each(
        span, [&](Nanoseconds piece) { return discretise(system_, to_seconds(piece)).joined(); },
        [&](const auto& hold) {
          joined_.head(x.size()) = x;
          x.noalias() = hold.lazyProduct(joined_);
        });
  }

 private:
  LinearSystem system_;
  PieceTable holds_;  ///< [F G]
  Vector joined_;     ///< x, then u
};

class RungeKutta4 final : public Integrator {
 public:
  explicit RungeKutta4(const PlantConfig& config) : system_(config.system) {}

  void advance(Vector& x, const Vector& u, Nanoseconds span) override {
    const double h = to_seconds(span);
    forcing_.noalias() = system_.B.lazyProduct(u);
    probe_ = x;
    sum_.setZero(x.size());
    for (const auto& [weight, reach] : {std::pair{1.0, 0.5}, {2.0, 0.5}, {2.0, 1.0}, {1.0, 0.0}}) {
      slope_.noalias() = system_.A.lazyProduct(probe_) + forcing_;
      sum_ += weight * slope_;
      probe_ = x + reach * h * slope_;
    }
    x += h / 6 * sum_;
  }

 private:
  LinearSystem system_;
  Vector forcing_;
  Vector probe_;
  Vector slope_;
  Vector sum_;
};

}  // namespace

std::unique_ptr<Integrator> make_integrator(const PlantConfig& config) {
  if (config.integrator == Integration::rk4) return std::make_unique<RungeKutta4>(config);
  return std::make_unique<ExactIntegrator>(config);
}

}  // namespace attensim
