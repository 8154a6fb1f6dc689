#pragma once

#include <attensim/plant/plant.hpp>
#include <attensim/scenario/scenario.hpp>
#include <attensim/system/promise_judge.hpp>

namespace attensim {

/// Checks |x(t)| <= gain exp(-rate t) |x(0)| at each of the plant's points. Nothing is promised under noise, after a
/// kick, or from a start that saturates.
class EnvelopeJudge final : public PromiseJudge {
 public:
  explicit EnvelopeJudge(const LoopSpec& loop);

  /// `executions` have come so far.
  void add(const PlantPoint& point, std::int64_t executions);

  /// One for each hold in which the state is outside. Sizes are |x| over its bound.
  [[nodiscard]] const Tally& violations() const override { return violations_; }
  /// The same, for a plant that the proof is not for.
  [[nodiscard]] std::int64_t excused() const override { return excused_.count; }

  void report(Findings& findings) const override;

 private:
  double start_;
  double rate_;
  bool is_covered_;
  Nanoseconds until_ = never;
  std::int64_t last_noted_ = -1;
  Tally violations_;
  Tally excused_;
};

}  // namespace attensim
