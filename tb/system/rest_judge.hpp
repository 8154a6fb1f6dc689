#pragma once

#include <attensim/plant/plant.hpp>
#include <attensim/scenario/scenario.hpp>
#include <attensim/system/findings.hpp>

namespace attensim {

/// Fails a nonlinear plant that is still far from its operating point when its linearisation would long be there. It
/// may swing for ever, or rest elsewhere, and neither is growth.
class RestJudge {
 public:
  static bool applies_to(const LoopSpec& loop);

  RestJudge(const LoopSpec& loop, Nanoseconds duration) : loop_(loop), from_(duration - duration / 4) {}

  /// `offset` is the state less that at rest.
  void add(Nanoseconds time, const Vector& offset);

  /// `gain` is the design's, if it has one.
  void report(Findings& findings, std::optional<double> gain) const;

 private:
  const LoopSpec& loop_;
  Nanoseconds from_;
  double furthest_ = 0;
};

}  // namespace attensim
