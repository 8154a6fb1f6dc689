#pragma once

#include <attensim/system/disturbances.hpp>
#include <attensim/system/findings.hpp>

#include <array>

namespace attensim {

/// Fails a loop that grows, or that strays far beyond what its start and its disturbances explain. It needs no
/// requirement and no proof. docs/verdict.md states the rule.
class GrowthJudge {
 public:
  /// The state may rise by the factor `swing` and still keep its promise.
  GrowthJudge(const StateSize& start, double rate, double swing, Nanoseconds duration);

  void add(const Passage& passage);
  /// `causes` ends a sentence, and may be empty. Returns whether the loop failed.
  bool report(Findings& findings, const std::string& causes) const;

 private:
  struct Quarter {
    Nanoseconds start = never;  ///< of its first execution
    Nanoseconds end = 0;        ///< and of its last
    StateSize peak = StateSize::Zero();
    StateSize kicks = StateSize::Zero();
    StateSize noise_variance = StateSize::Zero();
    bool overdue = false;
  };
  struct Growth {
    Quarter from;
    Nanoseconds time;
    double size;
  };

  [[nodiscard]] std::optional<Growth> growth() const;

  double rate_;
  double swing_;
  Nanoseconds duration_;
  StateSize unsettled_;  ///< what is left of the start and the kicks, at the guaranteed rate
  StateSize explained_;  ///< the most that this and the noise have come to
  double furthest_ = 0;  ///< as a multiple of that
  Nanoseconds furthest_time_ = 0;
  double furthest_state_ = 0;
  StateSize last_ = StateSize::Zero();
  std::array<Quarter, 4> quarters_;
};

}  // namespace attensim
