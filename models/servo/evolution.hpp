#pragma once

#include <attensim/control/linear_system.hpp>
#include <attensim/core/random.hpp>

#include <functional>

namespace attensim {

/// A seeded evolution strategy that learns the shape of the valley it is in: Beyer and Sendhoff's matrix adaptation. It
/// only compares values, so they may have kinks and jumps.
class Evolution {
 public:
  /// It may return anything above `cutoff` as soon as it knows that the value is.
  using Objective = std::function<double(const Vector& point, double cutoff)>;
  struct Candidate {
    Vector point;
    double value;
  };

  Evolution(Vector start, double step, std::uint64_t seed);

  /// Tries a generation, moves towards its better half, and returns its best.
  Candidate advance(const Objective& objective);

  /// For a valley that has moved.
  void widen(double factor) { step_ *= factor; }

 private:
  Vector mean_;
  double step_;
  Matrix shape_;
  Vector path_;
  Vector weights_;  ///< of the better half
  RandomStream random_;
};

}  // namespace attensim
