#include <attensim/cpu/cpu.hpp>
#include <attensim/cpu/indexed_heap.hpp>
#include <attensim/cpu/policy.hpp>

#include <algorithm>

namespace attensim {

bool Cpu::LessUrgent::operator()(const Job& a, const Job& b) const {
  if (a.urgency != b.urgency) return a.urgency > b.urgency;
  if (a.release != b.release) return a.release > b.release;
  if (a.request->task != b.request->task) return a.request->task->name > b.request->task->name;
  return a.serial > b.serial;
}

Cpu::Cpu(const sc_core::sc_module_name& name, CpuConfig config)
    : SharedResource(name),
      jobs("jobs"),
      transitions("transitions"),
      config_(std::move(config)),
      urgency_(scheduling_policies().at(config_.policy).urgency) {
  SC_METHOD(finish_running);
  sensitive << job_due_;
  dont_initialize();
  SC_METHOD(abort_overdue);
  sensitive << abort_due_;
  dont_initialize();
}

int Cpu::attach(tlm::tlm_initiator_socket<>& socket) {
  bind_initiator(socket);
  demands_.emplace_back();
  return static_cast<int>(demands_.size()) - 1;
}

double Cpu::load_besides(int initiator) const {
  double load = 0;
  for (int other = 0; other < std::ssize(demands_); ++other) {
    const Demand& demand = demands_[other][demands_[other][0].release < now() ? 0 : 1];
    if (other != initiator && demand.period > 0 && now() <= demand.expiry)
      load += static_cast<double>(demand.execution) / static_cast<double>(demand.period);
  }
  return load;
}

auto Cpu::ready_heap() {
  return IndexedHeap(ready_, LessUrgent{}, [none = abort_deadlines_.end()](const Job& job, std::size_t index) {
    if (job.abort_entry != none) job.abort_entry->second = index;
  });
}

void Cpu::accept(tlm::tlm_generic_payload& payload, int initiator) {
  auto* request = payload.get_extension<JobExtension>();
  if (request == nullptr || request->task == nullptr || request->execution < 0)
    return refuse(payload, initiator, tlm::TLM_COMMAND_ERROR_RESPONSE);
  const Nanoseconds present = now();
  request->start = never;
  demands_[initiator] = {Demand{present, present + request->period + request->task->timing.jitter,
                                request->execution + config_.context_switch, request->period},
                         demands_[initiator][0]};
  const bool has_body = request->body != nullptr;
  const bool abortable = request->task->on_miss == MissPolicy::abort;
  const auto abort_entry = abortable ? abort_deadlines_.emplace(request->deadline, 0) : abort_deadlines_.end();
  ready_heap().push({urgency_(*request->task, request->deadline), present, ++released_,
                     has_body ? std::min<Nanoseconds>(request->execution, 1) : request->execution, &payload, request,
                     abort_entry, initiator, !has_body});
  transitions.write({JobTransition::Kind::released, initiator, present});
  if (abortable) notify_at(abort_due_, abort_deadlines_.begin()->first);
  dispatch();
}

bool Cpu::running_ends_now() const { return running_until_ == now() && running_since_ < running_until_; }

void Cpu::dispatch() {
  if (ready_.empty()) return;
  const Nanoseconds present = now();
  if (running_) {
    const bool replaceable = config_.preemptive || running_since_ == present;
    if (!replaceable || !LessUrgent{}(*running_, ready_.front()) || running_ends_now()) return;
    ready_heap().push(take_running());
  }
  running_ = ready_heap().take(0);
  running_since_ = present;
  running_until_ = present + config_.context_switch + running_->left;
  notify_at(job_due_, running_until_);
  transitions.write({JobTransition::Kind::dispatched, running_->initiator, present});
  if (!running_->has_begun) running_->request->body->dispatched();
}

Cpu::Job Cpu::take_running() {
  const Nanoseconds present = now();
  Job job = *running_;
  running_.reset();
  job.left = std::min(job.left, running_until_ - present);
  if (running_since_ < present) job.request->start = std::min(job.request->start, running_since_);
  busy_time_ += present - running_since_;
  transitions.write({JobTransition::Kind::suspended, job.initiator, present});
  return job;
}

void Cpu::finish_running() {
  if (!running_ || running_until_ != now()) return;  // replaced after this process was woken
  if (running_->has_begun || !begin_running()) end(take_running(), true);
  dispatch();
}

/// Returns whether the job has more to do than its first nanosecond.
bool Cpu::begin_running() {
  JobExtension& request = *running_->request;
  running_->has_begun = true;
  request.execution = std::max(request.body->begin(running_->release, request.execution), running_->left);
  running_until_ += request.execution - running_->left;
  running_->left = request.execution;
  if (running_until_ > now()) notify_at(job_due_, running_until_);
  return running_until_ > now();
}

void Cpu::abort_overdue() {
  if (running_ && running_ends_now()) finish_running();
  while (!abort_deadlines_.empty() && abort_deadlines_.begin()->first <= now()) {
    const auto overdue = abort_deadlines_.begin();
    end(running_ && running_->abort_entry == overdue ? take_running() : ready_heap().take(overdue->second), false);
  }
  if (!abort_deadlines_.empty()) notify_at(abort_due_, abort_deadlines_.begin()->first);
  dispatch();
}

void Cpu::end(const Job& job, bool finished) {
  if (job.abort_entry != abort_deadlines_.end()) abort_deadlines_.erase(job.abort_entry);
  record(job, finished);
  transitions.write({JobTransition::Kind::ended, job.initiator, now()});
  if (job.has_begun && job.request->body != nullptr) job.request->body->end(finished);
  job.payload->set_response_status(finished ? tlm::TLM_OK_RESPONSE : tlm::TLM_GENERIC_ERROR_RESPONSE);
  respond(*job.payload, job.initiator);
}

void Cpu::record(const Job& job, bool finished) {
  const Nanoseconds present = now();
  JobExtension& request = *job.request;
  if (finished) request.start = std::min(request.start, present);
  jobs.write({.task = request.task,
              .initiator = job.initiator,
              .release = job.release,
              .deadline = request.deadline,
              .execution = request.execution,
              .start = request.start,
              .finish = finished ? present : never,
              .missed = finished ? present > request.deadline : present >= request.deadline});
}

void Cpu::conclude() {
  if (running_) {
    const bool finished = running_until_ == now() && running_->has_begun;
    record(take_running(), finished);
  }
  std::ranges::sort(ready_, [](const Job& a, const Job& b) { return LessUrgent{}(b, a); });
  for (const Job& job : ready_) record(job, false);
  ready_.clear();
}

}  // namespace attensim
