#pragma once

#include <attensim/controller/control_loop.hpp>
#include <attensim/kernel/subscriber.hpp>
#include <attensim/robust/envelope_guard.hpp>
#include <attensim/system/decay_judge.hpp>
#include <attensim/system/envelope_judge.hpp>
#include <attensim/system/growth_judge.hpp>
#include <attensim/system/peak_finder.hpp>
#include <attensim/system/performance.hpp>
#include <attensim/system/rate_judge.hpp>
#include <attensim/system/rest_judge.hpp>
#include <attensim/system/runaway_judge.hpp>
#include <attensim/system/step_judge.hpp>

namespace attensim {

struct LoopTotals {
  std::int64_t executions = 0;
  Nanoseconds mean_interval = 0;
  Nanoseconds worst_delay = 0;  ///< from sample to arrival
  Nanoseconds worst_compute = 0;
  Tally hasty;                    ///< decisions for a shorter interval than the first of those listed
  Nanoseconds waiting_since = 0;  ///< the first sample after the last input
  Tally late;                     ///< sizes are the delay in ns
  Tally infeasible;
  Tally discarded;  ///< results that reached the actuator and were not applied
  std::int64_t disturbed = 0;
  std::int64_t guard_wakes = 0;
  std::int64_t limited = 0;
  std::int64_t at_rest = 0;
  std::int64_t retries = 0;
};

/// Joins a loop's events into executions, for its judges and for the traces. It trusts nothing that the controller
/// computed, only what it promised.
class LoopMonitor final : public sc_core::sc_module {
 public:
  tlm::tlm_analysis_port<Execution> started;
  /// When the next input takes over, or the run ends.
  tlm::tlm_analysis_port<Execution> ended;

  LoopMonitor(const sc_core::sc_module_name& name, const LoopSpec& spec, ControlLoop& loop, Nanoseconds duration);

  [[nodiscard]] double value_of(const Vector& x);
  [[nodiscard]] const LoopTotals& totals() const { return totals_; }
  [[nodiscard]] const Performance& performance() const { return performance_; }
  [[nodiscard]] const PeakFinder& peak() const { return peak_; }
  /// Null for a law whose promise is not judged in each hold.
  [[nodiscard]] const PromiseJudge* promise() const {
    return envelope_ ? static_cast<const PromiseJudge*>(&*envelope_) : decay_ ? &*decay_ : nullptr;
  }
  [[nodiscard]] Tally violations() const { return promise() != nullptr ? promise()->violations() : Tally{}; }
  /// Null for a loop with neither outputs, a reference nor bounds.
  [[nodiscard]] const StepJudge* steps() const { return steps_ ? &*steps_ : nullptr; }
  /// Null unless the plant is nonlinear, and is to rest at its operating point.
  [[nodiscard]] const RestJudge* rest() const { return rest_ ? &*rest_ : nullptr; }
  [[nodiscard]] const RateJudge& rate() const { return rate_; }
  /// `causes` ends a sentence, and may be empty. Returns whether the loop failed.
  bool report_growth(Findings& findings, const std::string& causes) const {
    return runaway_ ? runaway_->report(findings, causes) : growth_.report(findings, causes);
  }
  /// Null before the first.
  [[nodiscard]] const Execution* current() const { return totals_.executions > 0 ? &execution_ : nullptr; }

  /// It has the plant publish its last point.
  void conclude();

 private:
  void on_point(const PlantPoint& point);
  void judge_offset(const PlantPoint& offset);
  void judge(const Execution& offset);
  void on_actuation(const Actuation& actuation);
  [[nodiscard]] std::string_view status() const;
  void count(const Actuation& actuation);
  void end_execution();
  [[nodiscard]] Nanoseconds mean_interval() const;

  ControlLoop& loop_;
  const LawConfig& law_;
  LawTraits traits_;
  std::array<SampleEvent, 256> samples_{};  ///< by tag
  /// By tag, until their inputs arrive. A job is large, so the storage of one that has arrived serves the next.
  std::array<std::unique_ptr<ControlJob>, 256> jobs_{};
  std::unique_ptr<ControlJob> spare_job_;
  Execution execution_;
  Nanoseconds first_actuation_ = never;
  bool has_moved_ = false;  ///< an execution that was not at rest has come
  LoopTotals totals_;
  Performance performance_;
  PeakFinder peak_;
  Disturbances disturbances_;
  std::optional<DecayJudge> decay_;
  std::optional<EnvelopeJudge> envelope_;
  std::optional<EnvelopeTracker> tracker_;
  RateJudge rate_;
  GrowthJudge growth_;
  std::optional<RunawayJudge> runaway_;  ///< in its place
  std::optional<StepJudge> steps_;
  std::optional<RestJudge> rest_;
  const OperatingPoint& origin_;
  Vector offset_x_;
  Vector offset_u_;
  Vector faces_;
  Subscriptions subscriptions_;
};

}  // namespace attensim
