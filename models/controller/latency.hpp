#pragma once

#include <attensim/controller/cost_model.hpp>
#include <attensim/controller/loop_config.hpp>
#include <attensim/cpu/cpu_config.hpp>

#include <optional>

namespace attensim {

/// Turns a decision into the execution time of its job.
class LatencyModel {
 public:
  /// `cpu` is null for a loop that spends no time computing.
  LatencyModel(const LoopConfig& loop, const CpuConfig* cpu);

  [[nodiscard]] Nanoseconds execution_time(const Decision& decision, Nanoseconds host_time) const;

  /// No job takes longer. Empty where the host's clock decides.
  [[nodiscard]] std::optional<Nanoseconds> bound() const;

 private:
  [[nodiscard]] double cycles(const attn_work& work) const;

  Latency latency_;
  double clock_ = 1;
  Index states_;
  Index inputs_;
  attn_work worst_work_;
  const Calibration* calibration_ = nullptr;
};

/// The solver whose calibration a law's work is counted with.
std::string_view counted_solver(const LawConfig& law);

}  // namespace attensim
