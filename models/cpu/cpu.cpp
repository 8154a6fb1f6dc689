#include <attensim/cpu/cpu.hpp>
#include <attensim/cpu/lock_table.hpp>
#include <attensim/cpu/policy.hpp>

#include <algorithm>
#include <bit>
#include <cmath>

namespace attensim {
namespace {

/// The part of an execution that falls to the first segments, which the task states as `stated`.
Nanoseconds share_of_execution(const JobExtension& request, Nanoseconds stated) {
  const Nanoseconds whole = request.task->segment_time();
  return std::llround(static_cast<long double>(stated) * request.execution / static_cast<long double>(whole));
}

}  // namespace

Cpu::Cpu(const sc_core::sc_module_name& name, CpuConfig config)
    : SharedResource(name),
      jobs("jobs"),
      transitions("transitions"),
      lock_transitions("lock_transitions"),
      config_(std::move(config)),
      urgency_(scheduling_policies().at(config_.policy).urgency),
      cores_(std::clamp(config_.cores, 1, most_cores)) {
  if (config_.cores != std::ssize(cores_)) throw std::invalid_argument("a CPU has from 1 to 64 cores");
  if (config_.locking == Locking::ceiling && !scheduling_policies().at(config_.policy).is_static)
    throw std::invalid_argument("a ceiling needs a policy with fixed priorities");
  SC_METHOD(finish_due);
  sensitive << job_due_;
  dont_initialize();
  SC_METHOD(abort_overdue);
  sensitive << abort_due_;
  dont_initialize();
}

Cpu::~Cpu() = default;

int Cpu::attach(tlm::tlm_initiator_socket<>& socket) {
  bind_initiator(socket);
  clients_.emplace_back();
  return static_cast<int>(clients_.size()) - 1;
}

void Cpu::declare(const Task& task) {
  if (!task.takes_locks()) return;
  if (!locks_) locks_ = std::make_unique<LockTable>(config_.locking);
  locks_->declare(task, urgency_(task, 0));
}

double Cpu::load_besides(int initiator) const {
  double load = 0;
  for (int other = 0; other < std::ssize(clients_); ++other) {
    const auto& [latest, before] = clients_[other].demands;
    const Demand& demand = latest.release < now() ? latest : before;
    if (other != initiator && demand.period > 0 && now() <= demand.expiry)
      load += static_cast<double>(demand.execution) / static_cast<double>(demand.period);
  }
  return load / config_.cores;
}

void Cpu::accept(tlm::tlm_generic_payload& payload, int initiator) {
  auto* request = payload.get_extension<JobExtension>();
  if (request == nullptr || request->task == nullptr || request->execution < 0 ||
      cores_of(*request->task, config_) == 0)
    return refuse(payload, initiator, tlm::TLM_COMMAND_ERROR_RESPONSE);
  catch_up();
  const Task& task = *request->task;
  request->start = never;
  Client& client = clients_[initiator];
  client.demands = {Demand{present_, present_ + request->period + task.timing.jitter,
                           request->execution + config_.context_switch, request->period},
                    client.demands[0]};

  if (spare_jobs_.empty()) spare_jobs_.push_back(all_jobs_.emplace_back(std::make_unique<Job>()).get());
  Job& job = *spare_jobs_.back();
  spare_jobs_.pop_back();
  const bool has_body = request->body != nullptr;
  job = {urgency_(task, request->deadline),
         present_,
         ++released_,
         request,
         &payload,
         initiator,
         cores_of(task, config_),
         has_body ? std::min<Nanoseconds>(request->execution, 1) : request->execution,
         !has_body};
  if (!has_body && !task.segments.empty()) {
    declare(task);
    begin_segment(job);
  }
  admit(job);
  transitions.write({JobTransition::Kind::released, initiator, present_});
  if (task.on_miss == MissPolicy::abort) {
    job.abort_entry = abort_deadlines_.emplace(request->deadline, &job);
    notify_at(abort_due_, abort_deadlines_.begin()->first);
  }
  dispatch();
}

/// What was planned at an earlier instant has now happened, and cannot be revoked.
void Cpu::catch_up() {
  const Nanoseconds present = now();
  if (std::exchange(present_, present) == present) return;
  for (Core& core : cores_) {
    core.incumbent = core.job;
    if (core.job == nullptr || core.job->held == core.job->needed) continue;
    LockTable::grant(*core.job);
    apply_ceiling(*core.job);
  }
}

void Cpu::admit(Job& job) {
  Job* const newest = std::exchange(clients_[job.initiator].newest, &job);
  if (newest == nullptr || &newest->task() != &job.task() || job.precedes(*newest)) return make_ready(job);
  newest->later = &job;
  job.earlier = newest;
}

void Cpu::make_ready(Job& job) {
  const auto is_less_urgent = [&](const Job* other) { return job.precedes(*other); };
  ready_.insert(std::ranges::partition_point(ready_, is_less_urgent), &job);
}

void Cpu::make_unready(const Job& job) { ready_.erase(std::find(ready_.rbegin(), ready_.rend(), &job).base() - 1); }

void Cpu::apply_ceiling(Job& job) {
  const std::optional<std::int64_t> ceiling = locks_->ceiling_of(job);
  if (!ceiling && !job.is_at_ceiling) return;
  make_unready(job);
  job.is_at_ceiling = ceiling.has_value();
  job.urgency = ceiling.value_or(urgency_(job.task(), job.request->deadline));
  make_ready(job);
}

/// Its own core, or else an idle one, or else that of the least urgent job.
Cpu::Core& Cpu::best_core(const Job& job, CoreSet candidates) {
  Core* best = &cores_[std::countr_zero(candidates)];
  while ((candidates &= candidates - 1) != 0 && best->incumbent != &job) {
    Core& core = cores_[std::countr_zero(candidates)];
    const bool is_better =
        best->incumbent != nullptr && (core.incumbent == nullptr || best->incumbent->precedes(*core.incumbent));
    if (is_better || core.incumbent == &job) best = &core;
  }
  return *best;
}

/// Gives the cores to the jobs in order of urgency. That depends only on how things stood before this instant and on
/// what has been released, so it may be done anew until time moves on.
void Cpu::choose() {
  CoreSet free = all_cores(config_);
  const auto give = [&](Core& core, Job& job) {
    core.chosen = &job;
    job.chosen_in = choices_;
    free &= ~(CoreSet{1} << (&core - cores_.data()));
    if (locks_) locks_->promise(job);
  };
  ++choices_;
  if (locks_) locks_->withdraw_promises();
  for (Core& core : cores_) {
    core.chosen = nullptr;
    if (!config_.preemptive && core.incumbent != nullptr && !(locks_ && locks_->blocker_of(*core.incumbent)))
      give(core, *core.incumbent);
  }
  for (auto turn = ready_.rbegin(); turn != ready_.rend() && free != 0; ++turn) {
    Job* const job = locks_ ? locks_->runner_for(**turn) : *turn;
    if (job != nullptr && job->chosen_in != choices_ && (job->allowed & free) != 0)
      give(best_core(*job, job->allowed & free), *job);
  }
}

bool Cpu::has_work_ending_now() const {
  return std::ranges::any_of(cores_, [&](const Core& core) { return core.until == present_ && core.since < present_; });
}

void Cpu::dispatch() {
  // A job that ends at this instant ends first, and then this comes again.
  if (has_work_ending_now()) return;
  choose();
  for (Core& core : cores_) {
    if (core.job != core.chosen && core.job != nullptr) suspend(core);
  }
  Nanoseconds next = never;
  for (Core& core : cores_) {
    if (core.job != core.chosen) start(core, *core.chosen);
    next = std::min(next, core.until);
  }
  if (std::exchange(due_at_, next) != next) notify_at(job_due_, next);
  if (locks_) locks_->publish(lock_transitions, present_);
}

void Cpu::start(Core& core, Job& job) {
  core.job = &job;
  core.since = present_;
  core.until = present_ + config_.context_switch + job.left;
  transitions.write({JobTransition::Kind::dispatched, job.initiator, present_, number_of(core)});
  if (!job.has_begun) job.request->body->dispatched();
}

void Cpu::suspend(Core& core) {
  Job& job = *std::exchange(core.job, nullptr);
  job.left = std::min(job.left, std::exchange(core.until, never) - present_);
  if (core.since < present_) job.request->start = std::min(job.request->start, core.since);
  if (core.since < present_ || job.left == 0) job.core = number_of(core);
  busy_time_ += present_ - core.since;
  transitions.write({JobTransition::Kind::suspended, job.initiator, present_, number_of(core)});
}

void Cpu::finish_due() {
  catch_up();
  due_at_ = -1;
  for (Core& core : cores_) {
    if (core.until != present_) continue;
    Job& job = *core.job;
    if (job.has_begun ? begin_segment(job) : begin_body(job)) {
      core.until += job.left;
    } else {
      end(job, true);
    }
  }
  if (locks_ && !deadlock_) deadlock_ = locks_->find_deadlock(present_);
  dispatch();
}

/// Returns whether the job has more to do than its first nanosecond.
bool Cpu::begin_body(Job& job) {
  JobExtension& request = *job.request;
  job.has_begun = true;
  request.execution = std::max(request.body->begin(job.release, request.execution), job.left);
  job.left = request.execution - job.left;
  return job.left > 0;
}

/// Returns whether there was one left that takes time.
bool Cpu::begin_segment(Job& job) {
  const std::vector<Segment>& segments = job.task().segments;
  for (job.left = 0; job.left == 0 && job.segments_begun < segments.size() && job.request->body == nullptr;) {
    const Segment& segment = segments[job.segments_begun++];
    job.left = -share_of_execution(*job.request, job.stated_so_far);
    job.left += share_of_execution(*job.request, job.stated_so_far += segment.time);
    if (!locks_) continue;
    job.needed = locks_->set_of(segment);
    locks_->release(job);
    apply_ceiling(job);
  }
  return job.left > 0;
}

void Cpu::abort_overdue() {
  catch_up();
  if (has_work_ending_now()) finish_due();
  while (!abort_deadlines_.empty() && abort_deadlines_.begin()->first <= present_)
    end(*abort_deadlines_.begin()->second, false);
  if (!abort_deadlines_.empty()) notify_at(abort_due_, abort_deadlines_.begin()->first);
  dispatch();
}

void Cpu::withdraw(Job& job) {
  for (Core& core : cores_) {
    if (core.job == &job) suspend(core);
    if (core.incumbent == &job) core.incumbent = nullptr;
  }
  if (job.abort_entry) abort_deadlines_.erase(*job.abort_entry);
  if (std::exchange(job.needed, 0) != 0) locks_->release(job);
  if (clients_[job.initiator].newest == &job) clients_[job.initiator].newest = job.earlier;
  if (job.later != nullptr) job.later->earlier = job.earlier;
  if (job.earlier != nullptr) {
    job.earlier->later = job.later;
    return;
  }
  make_unready(job);
  if (job.later != nullptr) make_ready(*job.later);
}

void Cpu::end(Job& job, bool finished) {
  withdraw(job);
  record(job, finished);
  transitions.write({JobTransition::Kind::ended, job.initiator, present_});
  if (job.has_begun && job.request->body != nullptr) job.request->body->end(finished);
  job.payload->set_response_status(finished ? tlm::TLM_OK_RESPONSE : tlm::TLM_GENERIC_ERROR_RESPONSE);
  respond(*job.payload, job.initiator);
  spare_jobs_.push_back(&job);
}

void Cpu::record(const Job& job, bool finished) {
  JobExtension& request = *job.request;
  if (finished) request.start = std::min(request.start, present_);
  jobs.write({.task = request.task,
              .initiator = job.initiator,
              .release = job.release,
              .deadline = request.deadline,
              .execution = request.execution,
              .start = request.start,
              .finish = finished ? present_ : never,
              .missed = finished ? present_ > request.deadline : present_ >= request.deadline,
              .core = job.core});
}

void Cpu::conclude() {
  catch_up();
  for (Core& core : cores_) {
    if (core.job == nullptr) continue;
    Job& job = *core.job;
    const bool finished = core.until == present_ && job.has_begun && !begin_segment(job);
    withdraw(job);
    record(job, finished);
  }
  while (!ready_.empty()) {
    Job& job = *ready_.back();
    withdraw(job);
    record(job, false);
  }
  if (locks_) locks_->publish(lock_transitions, present_);
}

}  // namespace attensim
