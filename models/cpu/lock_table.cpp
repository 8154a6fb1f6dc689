#include <attensim/cpu/lock_table.hpp>

#include <algorithm>
#include <bit>

namespace attensim {

void LockTable::declare(const Task& task, std::int64_t urgency) {
  for (const Segment& segment : task.segments) {
    for (const std::string& name : segment.locks) {
      const auto known = std::ranges::find(locks_, name, &Lock::name);
      if (known != locks_.end()) {
        known->ceiling = std::min(known->ceiling, urgency);
      } else if (locks_.size() < most_locks) {
        locks_.push_back({name, urgency});
      } else {
        throw std::invalid_argument("task " + task.name + " takes its CPU beyond the limit of 64 locks");
      }
    }
  }
}

LockSet LockTable::set_of(const Segment& segment) const {
  LockSet set = 0;
  for (const std::string& name : segment.locks)
    set |= LockSet{1} << (std::ranges::find(locks_, name, &Lock::name) - locks_.begin());
  return set;
}

const LockTable::Lock* LockTable::first_obstacle(const ScheduledJob& job) const {
  for (LockSet wanted = job.needed & ~job.held; wanted != 0; wanted &= wanted - 1) {
    const Lock& lock = locks_[std::countr_zero(wanted)];
    if (lock.owner != nullptr && lock.owner != &job) return &lock;
  }
  return nullptr;
}

ScheduledJob* LockTable::blocker_of(const ScheduledJob& job) const {
  const Lock* lock = first_obstacle(job);
  return lock != nullptr ? lock->owner : nullptr;
}

ScheduledJob* LockTable::runner_for(ScheduledJob& job) const {
  ScheduledJob* runner = &job;
  // A longer chain is a deadlock.
  for (std::size_t links = 0; links <= (protocol_ == Locking::inheritance ? locks_.size() : 0); ++links) {
    ScheduledJob* blocker = blocker_of(*runner);
    if (blocker == nullptr) return runner;
    runner = blocker;
  }
  return nullptr;
}

void LockTable::withdraw_promises() {
  for (std::size_t i = 0; i < locks_.size(); ++i) {
    if (locks_[i].owner != nullptr && (locks_[i].owner->held >> i & 1U) == 0) locks_[i].owner = nullptr;
  }
}

void LockTable::promise(ScheduledJob& job) {
  for (LockSet rest = job.needed; rest != 0; rest &= rest - 1) locks_[std::countr_zero(rest)].owner = &job;
}

void LockTable::release(ScheduledJob& job) {
  job.held &= job.needed;
  withdraw_promises();
}

std::optional<std::int64_t> LockTable::ceiling_of(const ScheduledJob& job) const {
  if (protocol_ != Locking::ceiling || job.held == 0) return std::nullopt;
  std::int64_t ceiling = std::numeric_limits<std::int64_t>::max();
  for (LockSet rest = job.held; rest != 0; rest &= rest - 1)
    ceiling = std::min(ceiling, locks_[std::countr_zero(rest)].ceiling);
  return ceiling;
}

std::optional<Deadlock> LockTable::find_deadlock(Nanoseconds time) const {
  for (const Lock& first : locks_) {
    Deadlock found{time, {}};
    for (const ScheduledJob* job = first.owner; job != nullptr && found.waits.size() < locks_.size();) {
      const Lock* wanted = first_obstacle(*job);
      if (wanted == nullptr) break;
      found.waits.push_back({job->task().name, wanted->name});
      if ((job = wanted->owner) == first.owner) return found;
    }
  }
  return std::nullopt;
}

void LockTable::publish(tlm::tlm_analysis_port<LockTransition>& port, Nanoseconds time) {
  for (Lock& lock : locks_) {
    const int owner = lock.owner != nullptr ? lock.owner->initiator : -1;
    if (owner == lock.published) continue;
    if (lock.published >= 0) port.write({lock.name, lock.published, false, time});
    if (owner >= 0) port.write({lock.name, owner, true, time});
    lock.published = owner;
  }
}

}  // namespace attensim
