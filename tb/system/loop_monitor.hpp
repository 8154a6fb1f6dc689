#pragma once

#include <attensim/controller/control_loop.hpp>
#include <attensim/controller/loop_nodes.hpp>
#include <attensim/kernel/subscriber.hpp>
#include <attensim/scenario/scenario.hpp>
#include <attensim/system/performance.hpp>
#include <attensim/system/tally.hpp>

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
  double value = 0;  ///< V(x)

  /// What was promised for V at a later instant.
  [[nodiscard]] double bound_at(Nanoseconds time) const {
    return value * std::exp(-job.decision.rate * to_seconds(time - actuation));
  }
};

struct LoopTotals {
  std::int64_t executions = 0;
  double summed_intervals = 0;  ///< ns
  Nanoseconds worst_delay = 0;  ///< from sample to arrival
  Nanoseconds worst_compute = 0;
  Nanoseconds waiting_since = never;  ///< the first sample after the last input
  Tally decay_violations;             ///< sizes are V over its bound
  Tally late;                         ///< sizes are the delay in ns
  Tally infeasible;
  std::int64_t disturbed = 0;
  std::int64_t disturbed_violations = 0;
  std::int64_t guard_wakes = 0;

  std::int64_t limited = 0;
  std::int64_t at_rest = 0;
  std::int64_t retries = 0;
  std::optional<double> realised_rate;
};

/// Judges a loop on its true trajectory. It trusts nothing that the controller computed, only what it promised.
class LoopMonitor final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(LoopMonitor);

  tlm::tlm_analysis_port<Execution> started;
  /// When the next input takes over, or the run ends.
  tlm::tlm_analysis_port<Execution> ended;

  LoopMonitor(const sc_core::sc_module_name& name, const LoopSpec& spec, ControlLoop& loop);

  [[nodiscard]] double value_of(const Vector& x);
  [[nodiscard]] const LoopTotals& totals() const { return totals_; }
  [[nodiscard]] const Performance& performance() const { return performance_; }
  /// Null before the first.
  [[nodiscard]] const Execution* current() const { return totals_.executions > 0 ? &execution_ : nullptr; }

  void conclude();

 private:
  /// An execution whose decay condition has instants still to come.
  struct Promise {
    Nanoseconds sample;
    Nanoseconds start;
    Nanoseconds interval;
    double value;
    double rate;
    std::size_t level = 0;
  };

  void on_actuation(const Actuation& actuation);
  [[nodiscard]] std::string_view status() const;
  void count(const Actuation& actuation);
  void note_value(double value);
  [[nodiscard]] bool is_disturbed(Nanoseconds after, Nanoseconds until) const;
  void end_execution();
  void check_promises();
  bool is_settled(Promise& promise);

  const LoopSpec& spec_;
  ControlLoop& loop_;
  const LawConfig& law_;
  /// Since the last actuation, by tag.
  std::map<std::uint8_t, std::pair<SampleEvent, ControlJob>> chains_;
  Execution execution_;
  std::vector<Promise> promises_;
  std::optional<std::pair<Nanoseconds, double>> first_value_;
  LoopTotals totals_;
  Performance performance_;
  Vector faces_;
  sc_core::sc_event check_due_;
  Subscriptions subscriptions_;
};

}  // namespace attensim
