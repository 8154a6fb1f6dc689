#pragma once

#include <attensim/controller/loop_nodes.hpp>

namespace attensim {

/// One input, from its sample to the instant at which it took effect.
struct Execution {
  std::int64_t index = 0;
  SampleEvent sample{};
  ControlJob job;
  Nanoseconds arrival = 0;
  Nanoseconds actuation = 0;
  Nanoseconds interval = 0;
  bool late = false;
  bool disturbed = false;  ///< between its sample and the end of its interval
  std::string_view status;
  Vector x;  ///< the true state at `actuation`
  Vector u;
  Vector replaced;   ///< the input before it
  double value = 0;  ///< V(x)
  double bound = 0;  ///< on V at `actuation`: V itself, or the envelope

  [[nodiscard]] bool is_at_rest() const { return job.decision.status == DecisionStatus::at_rest; }
  /// What was promised for V at a later instant.
  [[nodiscard]] double bound_at(Nanoseconds time) const {
    return bound * std::exp(-job.decision.rate * to_seconds(time - actuation));
  }
};

}  // namespace attensim
