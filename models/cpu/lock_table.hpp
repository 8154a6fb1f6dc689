#pragma once

#include <attensim/cpu/scheduled_job.hpp>

namespace attensim {

/// Who has each lock of a CPU. A job that is dispatched is promised its segment's locks, all at once, and has them only
/// when time has moved on. Until then a more urgent job can still take its place.
class LockTable {
 public:
  explicit LockTable(Locking protocol) : protocol_(protocol) {}

  /// Raises the ceilings of the task's locks. Throws std::invalid_argument beyond `most_locks`.
  void declare(const Task& task, std::int64_t urgency);
  /// Of a task that was declared.
  [[nodiscard]] LockSet set_of(const Segment& segment) const;

  /// The job that runs when it is this one's turn: itself or, under inheritance, the one that it waits for. Null if it
  /// is blocked.
  [[nodiscard]] ScheduledJob* runner_for(ScheduledJob& job) const;
  [[nodiscard]] ScheduledJob* blocker_of(const ScheduledJob& job) const;

  void withdraw_promises();
  void promise(ScheduledJob& job);
  /// The job has run with what it was promised.
  static void grant(ScheduledJob& job) { job.held = job.needed; }
  /// It keeps only what it needs from now on.
  void release(ScheduledJob& job);

  /// What the job's urgency is raised to, if it is.
  [[nodiscard]] std::optional<std::int64_t> ceiling_of(const ScheduledJob& job) const;
  [[nodiscard]] std::optional<Deadlock> find_deadlock(Nanoseconds time) const;
  /// Writes what has changed since the last call.
  void publish(tlm::tlm_analysis_port<LockTransition>& port, Nanoseconds time);

 private:
  struct Lock {
    std::string name;
    std::int64_t ceiling;
    ScheduledJob* owner = nullptr;  ///< that has it, or is promised it
    int published = -1;             ///< the owner's initiator
  };

  [[nodiscard]] const Lock* first_obstacle(const ScheduledJob& job) const;

  Locking protocol_;
  std::vector<Lock> locks_;
};

}  // namespace attensim
