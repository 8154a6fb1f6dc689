#pragma once

#include <attensim/plant/plant.hpp>
#include <attensim/scenario/scenario.hpp>
#include <attensim/servo/step_meter.hpp>
#include <attensim/system/findings.hpp>

namespace attensim {

/// Holds each step of the reference to the step requirements, and each signal to its bound.
class StepJudge {
 public:
  struct Peak {
    double size = 0;
    Nanoseconds time = 0;
  };

  explicit StepJudge(const LoopSpec& loop);
  StepJudge(const StepJudge&) = delete;
  StepJudge& operator=(const StepJudge&) = delete;

  void add(const PlantPoint& point);
  /// Call it once, after the plant's last point.
  void conclude() { meter_.finish(); }

  [[nodiscard]] const std::vector<StepFigures>& steps() const { return meter_.steps(); }
  [[nodiscard]] SteadyError steady_error() const;
  /// In the order of signal_names().
  [[nodiscard]] const std::vector<Peak>& peaks() const { return peaks_; }

  void report(Findings& findings) const;

 private:
  void report_steps(Findings& findings) const;

  const LoopSpec& loop_;
  std::vector<Nanoseconds> events_;
  StepMeter meter_;
  std::vector<Peak> peaks_;
};

}  // namespace attensim
