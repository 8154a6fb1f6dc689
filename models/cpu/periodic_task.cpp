#include <attensim/cpu/periodic_task.hpp>

#include <algorithm>
#include <utility>

namespace attensim {

PeriodicTask::PeriodicTask(const sc_core::sc_module_name& name, Task task, Cpu& cpu, std::uint64_t seed)
    : PeriodicTask(name, std::move(task), cpu, seed, nullptr) {}

PeriodicTask::PeriodicTask(const sc_core::sc_module_name& name, Task task, Cpu& cpu, std::uint64_t seed, JobBody* body)
    : sc_module(name),
      task_(std::move(task)),
      body_(body),
      cpu_("cpu", [this](const JobExtension& job) { job_over(job); }),
      number_(cpu.attach(cpu_.socket)),
      releases_(task_.timing, RandomStream(seed, std::string(this->name()) + "/jitter")),
      execution_times_(seed, std::string(this->name()) + "/execution") {
  if (task_.wcet == 0) task_.wcet = task_.segment_time();
  cpu.declare(task_);
  if (task_.timing.period <= 0 || (task_.wcet <= 0 && body == nullptr) || task_.bcet > task_.wcet) {
    throw std::invalid_argument("task " + task_.name + " needs a period, a wcet, and a bcet no larger");
  }
  SC_METHOD(release);
  sensitive << due_;
  dont_initialize();
}

void PeriodicTask::start_of_simulation() { notify_at(due_, releases_.instant()); }

void PeriodicTask::release() {
  const bool skips = task_.on_miss == MissPolicy::skip_next;
  if (skips && !std::exchange(settled_, !settled_)) {
    due_.notify(sc_core::SC_ZERO_TIME);  // a job that ends at this instant must be seen to have ended
    return;
  }
  if (skips && must_skip()) {
    ++skipped_;
  } else {
    auto& payload = cpu_.allocate();
    payload.extension.task = &task_;
    payload.extension.body = body_;
    payload.extension.execution = task_.bcet > 0 ? execution_times_.between(task_.bcet, task_.wcet) : task_.wcet;
    payload.extension.period = task_.timing.period;
    payload.extension.deadline = releases_.deadline();
    if (skips) open_deadlines_.push_back(releases_.deadline());
    cpu_.send(payload);
  }
  releases_.advance();
  notify_at(due_, releases_.instant());
}

void PeriodicTask::job_over(const JobExtension& job) {
  if (task_.on_miss != MissPolicy::skip_next) return;
  open_deadlines_.pop_front();
  if (now() > job.deadline) last_missed_ = std::max(last_missed_, job.deadline);
}

bool PeriodicTask::must_skip() {
  const auto first_ahead = std::ranges::upper_bound(open_deadlines_, now());
  if (first_ahead != open_deadlines_.begin()) last_missed_ = std::max(last_missed_, *std::prev(first_ahead));
  return std::exchange(last_penalised_, last_missed_) != last_missed_;
}

}  // namespace attensim
