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

namespace attensim {

struct LoopTotals {
  std::int64_t executions = 0;
  Nanoseconds mean_interval = 0;
  Nanoseconds worst_delay = 0;  ///< from sample to arrival
  Nanoseconds worst_compute = 0;
  Nanoseconds waiting_since = never;  ///< the first sample after the last input
  Tally late;                         ///< sizes are the delay in ns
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
  /// Of the law's promise, whichever kind that is.
  [[nodiscard]] const Tally& violations() const { return envelope_ ? envelope_->violations() : decay_.violations(); }
  [[nodiscard]] std::int64_t excused() const { return envelope_ ? envelope_->excused() : decay_.excused(); }
  void report_promise(Findings& findings) const { envelope_ ? envelope_->report(findings) : decay_.report(findings); }
  [[nodiscard]] const RateJudge& rate() const { return rate_; }
  [[nodiscard]] const GrowthJudge& growth() const { return growth_; }
  /// Null before the first.
  [[nodiscard]] const Execution* current() const { return totals_.executions > 0 ? &execution_ : nullptr; }

  void conclude();

 private:
  void on_actuation(const Actuation& actuation);
  [[nodiscard]] std::string_view status() const;
  void count(const Actuation& actuation);
  void end_execution();
  [[nodiscard]] Nanoseconds mean_interval() const;

  ControlLoop& loop_;
  const LawConfig& law_;
  LawTraits traits_;
  /// Since the last actuation, by tag.
  std::map<std::uint8_t, std::pair<SampleEvent, ControlJob>> chains_;
  Execution execution_;
  Nanoseconds first_actuation_ = never;
  bool has_moved_ = false;  ///< an execution that was not at rest has come
  LoopTotals totals_;
  Performance performance_;
  PeakFinder peak_;
  Disturbances disturbances_;
  DecayJudge decay_;
  std::optional<EnvelopeJudge> envelope_;
  std::optional<EnvelopeTracker> tracker_;
  RateJudge rate_;
  GrowthJudge growth_;
  Vector faces_;
  Subscriptions subscriptions_;
};

}  // namespace attensim
