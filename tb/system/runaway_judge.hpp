#pragma once

#include <attensim/plant/plant.hpp>
#include <attensim/scenario/scenario.hpp>
#include <attensim/system/findings.hpp>

namespace attensim {

/// Fails a loop with outputs or a reference whose error, or state, grows while nothing new happens to it. It needs no
/// requirement and no proof. docs/verdict.md states the rule.
class RunawayJudge {
 public:
  RunawayJudge(const LoopSpec& loop, Nanoseconds duration);

  void add(const PlantPoint& point);

  /// `causes` ends a sentence, and may be empty. Returns whether the loop failed.
  bool report(Findings& findings, const std::string& causes) const;

 private:
  /// The largest error of an output, and the largest state.
  using Sizes = Eigen::Array2d;

  struct Stretch {
    Nanoseconds from;
    Nanoseconds to;
    Sizes allowed;  ///< factors of growth
    std::array<Sizes, 4> quarters{Sizes::Zero(), Sizes::Zero(), Sizes::Zero(), Sizes::Zero()};

    void add(Nanoseconds time, const Sizes& sizes);
    [[nodiscard]] Sizes early() const { return quarters[0].max(quarters[1]); }
  };

  const Reference& reference_;
  double resolution_;
  Vector watched_;
  Vector target_;
  std::vector<Stretch> stretches_;  ///< between events
  std::size_t current_ = 0;
  Stretch whole_;
  Sizes least_ = Sizes::Zero();  ///< below this, growth is that of rounding
};

}  // namespace attensim
