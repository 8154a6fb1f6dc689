#pragma once

#include <attensim/cpu/cpu.hpp>

#include <deque>

namespace attensim {

/// Background load on a CPU.
class PeriodicTask final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(PeriodicTask);

  /// Its random streams come from the seed and the module's hierarchical name.
  PeriodicTask(const sc_core::sc_module_name& name, Task task, Cpu& cpu, std::uint64_t seed = 1);
  /// Its jobs run `body`, which says how long each takes. The wcet stands for those that never begin.
  PeriodicTask(const sc_core::sc_module_name& name, Task task, Cpu& cpu, std::uint64_t seed, JobBody* body);

  /// How the CPU's events name this task.
  [[nodiscard]] int initiator() const { return number_; }
  /// Releases left out under MissPolicy::skip_next.
  [[nodiscard]] std::int64_t skipped() const { return skipped_; }

 private:
  void start_of_simulation() override;
  void release();
  void job_over(const JobExtension& job);
  bool must_skip();

  Task task_;
  JobBody* body_;
  Initiator<JobExtension> cpu_;
  int number_;
  Releases releases_;
  RandomStream execution_times_;
  sc_core::sc_event due_;

  std::deque<Nanoseconds> open_deadlines_;  ///< in order of time
  Nanoseconds last_missed_ = -1;
  Nanoseconds last_penalised_ = -1;
  std::int64_t skipped_ = 0;
  bool settled_ = false;
};

}  // namespace attensim
