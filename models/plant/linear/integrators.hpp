#pragma once

#include <attensim/control/discretise.hpp>
#include <attensim/plant/linear/piece_table.hpp>
#include <attensim/plant/plant_config.hpp>

// Each moves x over a span of at most one step, under a held input.
namespace attensim {

class ExactIntegrator {
 public:
  explicit ExactIntegrator(const PlantConfig& config)
      : system_(config.system),
        holds_(config.step, system_.states(), system_.states() + system_.inputs()),
        joined_(system_.states() + system_.inputs()) {}

  void advance(Vector& x, const Vector& u, Nanoseconds span) {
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

class RungeKutta4 {
 public:
  explicit RungeKutta4(const PlantConfig& config) : system_(config.system) {}

  void advance(Vector& x, const Vector& u, Nanoseconds span) {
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

}  // namespace attensim
