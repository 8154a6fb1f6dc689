#pragma once

#include <attensim/core/random.hpp>
#include <attensim/plant/linear/piece_table.hpp>
#include <attensim/plant/plant_config.hpp>

namespace attensim {

/// White noise on dx/dt, drawn with the exact covariance of each span, so that its statistics do not depend on the
/// step.
class ProcessNoise {
 public:
  ProcessNoise(const PlantConfig& config, RandomStream random);

  /// Adds what the noise did to the state over a span of at most one step.
  void add(Vector& x, Nanoseconds span);

 private:
  /// F, beside a square root of the covariance.
  [[nodiscard]] Matrix make_piece(Nanoseconds span) const;

  Matrix A_;
  Matrix intensity_;
  RandomStream random_;
  PieceTable pieces_;
  Vector sum_;
  Vector joined_;  ///< the sum so far, then new draws
};

}  // namespace attensim
