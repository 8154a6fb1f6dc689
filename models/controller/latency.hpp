#pragma once

#include <attensim/controller/cost_model.hpp>
#include <attensim/controller/grants.hpp>
#include <attensim/cpu/cpu_config.hpp>

#include <optional>

namespace attensim {

/// Turns a decision into the execution time of its job.
class LatencyModel {
 public:
  /// `cpu` is null for a loop that spends no time computing.
  LatencyModel(const LoopConfig& loop, const CpuConfig* cpu);

  [[nodiscard]] Nanoseconds execution_time(const Decision& decision, Nanoseconds host_time) const;

  /// The most search that fits the grant's budget. A fixed latency cannot be cut short.
  [[nodiscard]] Allowance allowance(const Grant& grant) const;

  /// No job takes longer. Empty where the host's clock decides, or the user's code.
  [[nodiscard]] std::optional<Nanoseconds> bound() const;

 private:
  [[nodiscard]] double cycles(const Work& work) const;
  [[nodiscard]] double headroom() const;
  [[nodiscard]] double unavoidable_cycles() const;

  Latency latency_;
  double clock_ = 1;
  Index states_;
  Index inputs_;
  std::vector<int> program_rows_;  ///< for each interval
  Work worst_work_;
  std::optional<Nanoseconds> budget_;
  bool has_known_work_;
  const Calibration* calibration_ = nullptr;
};

/// The solver whose calibration a law's work is counted with.
std::string_view counted_solver(const LawConfig& law);

}  // namespace attensim
