#pragma once

#include <attensim/controller/controller_core.hpp>

namespace attensim {

/// Each sample releases a job. It works on one at a time; of those that arrive meanwhile it keeps the newest. If the
/// link has a wake, a new reference asks for a sample until one is answered.
class SampleDrivenController final : public ControllerCore {
 public:
  SC_HAS_PROCESS(SampleDrivenController);

  SampleDrivenController(const sc_core::sc_module_name& name, ControllerParts parts);

 private:
  void start_of_simulation() override { plan_wake(); }
  void on_sample() override;
  void on_idle() override;
  void start_job();
  void end_job();
  void plan_wake();
  void settle();
  void wake();

  Task task_;
  const Cpu& scheduler_;  ///< of the node that this runs on
  Initiator<JobExtension> cpu_;
  int number_;
  bool sample_waiting_ = false;
  bool computing_ = false;
  Nanoseconds wake_at_ = never;
  sc_core::sc_event wake_due_;
  sc_core::sc_event wake_settled_;
};

}  // namespace attensim
