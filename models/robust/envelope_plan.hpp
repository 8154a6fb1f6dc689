#pragma once

#include <attensim/robust/specification.hpp>
#include <attensim/robust/uncertain_matrix.hpp>

#include <string>

namespace attensim {

/// One interval of a law that keeps an envelope. With z the sample and the held input, u = gain z + v may be held that
/// long if no row, on (z, v), exceeds the envelope.
struct Rung {
  Nanoseconds interval = 0;
  Matrix gain{};
  IntervalRows rows{};  ///< empty where only the gain itself is proven, or nothing
  double factor = 1;    ///< the rows apply if this times |x|, and times |held| / held_size, is within the envelope
};

/// What `method: sampled` designs and proves, before it is put in tables. attn_envelope.h describes how it is used.
struct EnvelopePlan {
  Specification specification;
  std::vector<Rung> rungs{};
  std::vector<double> rates{};  ///< the guaranteed one, and for AAC the faster ones
  bool anytime = false;
  bool is_proven = false;  ///< for `gain`, which may be above the specification's
  double gain = 1;         ///< of the envelope
  double held_gain = 0;
  double held_size = 1;
  double radius = 0;                   ///< the proof holds for |x(0)|inf up to this
  std::vector<std::string> advice{};   ///< where the specification is not met, what can be
  std::vector<std::string> choices{};  ///< what the user should know of how open values were settled
};

}  // namespace attensim
