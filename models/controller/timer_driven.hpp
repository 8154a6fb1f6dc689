#pragma once

#include <attensim/controller/controller_core.hpp>
#include <attensim/cpu/periodic_task.hpp>
#include <attensim/nodes/sensor.hpp>

namespace attensim {

/// A periodic task, as under an RTOS. Each job reads when it starts and writes when it ends, however late that is.
class TimerDrivenController final : public ControllerCore, private JobBody {
 public:
  /// A job reads `polled` if that is not null, and otherwise the newest sample that has arrived.
  TimerDrivenController(const sc_core::sc_module_name& name, ControllerParts parts, Sensor* polled);

 private:
  void on_sample() override { has_sample_ = true; }
  void on_idle() override {}

  void dispatched() override;
  Nanoseconds begin(Nanoseconds release, Nanoseconds expected) override;
  void end(bool finished) override;

  Sensor* polled_;
  PeriodicTask task_;
  bool has_sample_ = false;
  bool has_result_ = false;
};

}  // namespace attensim
