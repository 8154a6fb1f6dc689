#include <attensim/controller/loop_setup.hpp>
#include <attensim/controller/sample_driven.hpp>
#include <attensim/kernel/clock.hpp>

namespace attensim {

SampleDrivenController::SampleDrivenController(const sc_core::sc_module_name& name, ControllerParts parts)
    : ControllerCore(name, parts),
      task_(control_task(config_)),
      scheduler_(parts.cpu),
      cpu_("cpu", [this](const JobExtension&) { end_job(); }),
      number_(parts.cpu.attach(cpu_.socket)) {
  if (!is_woken_by_reference(config_)) return;
  SC_METHOD(settle);
  sensitive << wake_due_;
  dont_initialize();
  SC_METHOD(wake);
  sensitive << wake_settled_;
  dont_initialize();
  wake_at_ = config_.reference.next_after(0);
}

void SampleDrivenController::on_sample() {
  sample_waiting_ = true;
  start_job();
}

void SampleDrivenController::on_idle() {
  start_job();
  settle();
}

void SampleDrivenController::start_job() {
  if (!sample_waiting_ || computing_ || is_sending()) return;
  sample_waiting_ = false;
  computing_ = true;
  const ControlJob& job = decide(now(), follows_load() ? scheduler_.load_besides(number_) : 0);
  if (wake_at_ != never) {
    wake_at_ = config_.reference.next_after(now());
    plan_wake();
  }

  auto& payload = cpu_.allocate();
  payload.extension.task = &task_;
  payload.extension.execution = job.execution;
  payload.extension.period = job.decision.interval;
  payload.extension.deadline = now() + task_.timing.relative_deadline();
  cpu_.send(payload);
}

void SampleDrivenController::end_job() {
  computing_ = false;
  send_command();
}

void SampleDrivenController::plan_wake() {
  if (wake_at_ != never) notify_at(wake_due_, wake_at_);
}

/// A delta cycle lets a sample that arrives at this instant go first.
void SampleDrivenController::settle() {
  if (now() >= wake_at_) wake_settled_.notify(sc_core::SC_ZERO_TIME);
}

void SampleDrivenController::wake() {
  if (now() < wake_at_ || computing_ || is_sending()) return;  // on_idle() will come back to it
  wake_at_ = now() + attn_wake_patience(&link_.core());
  plan_wake();
  send_wake();
}

}  // namespace attensim
