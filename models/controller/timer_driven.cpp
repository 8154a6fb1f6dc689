#include <attensim/controller/loop_setup.hpp>
#include <attensim/controller/timer_driven.hpp>

#include <algorithm>

namespace attensim {
namespace {

Task timer_task(const LoopConfig& loop, const LatencyModel& latency, Nanoseconds least) {
  Task task = control_task(loop);
  task.wcet = std::max(latency.bound().value_or(1), least);
  task.on_miss = loop.placement.on_miss;
  return task;
}

}  // namespace

TimerDrivenController::TimerDrivenController(const sc_core::sc_module_name& name, ControllerParts parts, Sensor* polled)
    : ControllerCore(name, parts),
      polled_(polled),
      task_("task", timer_task(config_, latency(), polled != nullptr ? 0 : least_remote_execution), parts.cpu,
            parts.seed, this) {}

void TimerDrivenController::dispatched() {
  if (polled_ != nullptr) polled_->latch();
}

Nanoseconds TimerDrivenController::begin(Nanoseconds release, Nanoseconds expected) {
  if (polled_ != nullptr) {
    const attn_message& sample = polled_->convert();
    for (int index = 0; index < sample.frames; ++index) hear(attn_frame_of(&link_.core(), &sample, index));
  }
  has_result_ = has_sample_;
  return has_sample_ ? decide(release, 0).execution : expected;
}

void TimerDrivenController::end(bool finished) {
  if (std::exchange(has_result_, false) && finished) send_command();
}

}  // namespace attensim
