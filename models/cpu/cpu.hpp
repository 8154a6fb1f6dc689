#pragma once

#include <attensim/cpu/cpu_config.hpp>
#include <attensim/kernel/initiator.hpp>
#include <attensim/kernel/shared_resource.hpp>

#include <array>
#include <map>
#include <memory>
#include <optional>

namespace attensim {

class LockTable;
struct ScheduledJob;

/// The code of a job that works on what it finds when it starts.
class JobBody {
 public:
  /// The job gets the processor, and has not begun. Until time moves on that may be revoked, and then this comes again.
  virtual void dispatched() = 0;
  /// It has really run, for a nanosecond at most. Returns its execution time, which replaces the one `expected`.
  virtual Nanoseconds begin(Nanoseconds release, Nanoseconds expected) = 0;
  /// It has begun, and is now finished or aborted.
  virtual void end(bool finished) = 0;

 protected:
  ~JobBody() = default;
};

/// Asks a Cpu for execution time. The response comes when the job is over.
struct JobExtension : ValueExtension<JobExtension> {
  const Task* task = nullptr;
  Nanoseconds execution = 0;
  Nanoseconds deadline = never;  ///< absolute
  Nanoseconds period = 0;        ///< until the task's next job, if it is known
  Nanoseconds start = never;     ///< filled in by the CPU
  JobBody* body = nullptr;
};

/// A job that is over, or that the end of the run cut off. What has not happened is `never`.
struct JobRecord {
  const Task* task;
  int initiator;
  Nanoseconds release;
  Nanoseconds deadline;
  Nanoseconds execution;
  Nanoseconds start;
  Nanoseconds finish;
  bool missed;
  int core = -1;  ///< on which it ran last, if it ran
};

struct JobTransition {
  enum class Kind { released, dispatched, suspended, ended };
  Kind kind;
  int initiator;
  Nanoseconds time;
  int core = 0;  ///< of a dispatch or a suspension
};

struct LockTransition {
  std::string_view lock;
  int initiator;
  bool is_held;
  Nanoseconds time;
};

/// Each of these tasks waits for a lock that the next has, and the last for one of the first's.
struct Deadlock {
  struct Wait {
    std::string task;
    std::string lock;
  };
  Nanoseconds time;
  std::vector<Wait> waits;
};

/// A processor's cores and their scheduler. The jobs that one socket sends for one task run one at a time. Between
/// equally urgent jobs the earlier release wins, then the task's name.
///
/// A dispatch can be revoked until time moves on, so everything released at an instant competes at that instant,
/// whatever the order in which SystemC runs the processes.
class Cpu final : public SharedResource {
 public:
  SC_HAS_PROCESS(Cpu);

  tlm::tlm_analysis_port<JobRecord> jobs;
  tlm::tlm_analysis_port<JobTransition> transitions;
  tlm::tlm_analysis_port<LockTransition> lock_transitions;

  Cpu(const sc_core::sc_module_name& name, CpuConfig config);
  ~Cpu() override;

  /// A payload without a job in a JobExtension, or with one that no core may run, gets a command error. Returns the
  /// number by which events name this initiator.
  int attach(tlm::tlm_initiator_socket<>& socket);
  /// Has the ceilings of the task's locks count from now, and not only from its first job.
  void declare(const Task& task);

  [[nodiscard]] const CpuConfig& config() const { return config_; }
  /// Summed over the cores.
  [[nodiscard]] Nanoseconds busy_time() const { return busy_time_; }
  /// The first, if there has been one.
  [[nodiscard]] const std::optional<Deadlock>& deadlock() const { return deadlock_; }

  /// The share of the processor that the other initiators ask for at present: the sum of each one's latest execution
  /// time over its period. What is released at this very instant does not count yet.
  [[nodiscard]] double load_besides(int initiator) const;

  /// Publishes the jobs that are left. Call it once, when the simulation is over.
  void conclude();

 private:
  using Job = ScheduledJob;

  struct Core {
    Job* job = nullptr;
    Nanoseconds since = 0;
    Nanoseconds until = never;  ///< the end of the job's segment
    Job* incumbent = nullptr;   ///< that ran up to this instant
    Job* chosen = nullptr;
  };
  struct Demand {
    Nanoseconds release = 0;
    Nanoseconds expiry = -1;  ///< a task that has not been released again by then has stopped
    Nanoseconds execution = 0;
    Nanoseconds period = 0;
  };
  struct Client {
    std::array<Demand, 2> demands{};  ///< of its latest job, and of the one before
    Job* newest = nullptr;
  };

  void accept(tlm::tlm_generic_payload& payload, int initiator) override;
  void catch_up();
  void admit(Job& job);
  void make_ready(Job& job);
  void make_unready(const Job& job);
  void apply_ceiling(Job& job);
  Core& best_core(const Job& job, CoreSet candidates);
  void choose();
  void dispatch();
  void start(Core& core, Job& job);
  void suspend(Core& core);
  void finish_due();
  static bool begin_body(Job& job);
  bool begin_segment(Job& job);
  void abort_overdue();
  void withdraw(Job& job);
  void end(Job& job, bool finished);
  void record(const Job& job, bool finished);
  [[nodiscard]] bool has_work_ending_now() const;
  [[nodiscard]] int number_of(const Core& core) const { return static_cast<int>(&core - cores_.data()); }

  CpuConfig config_;
  std::int64_t (*urgency_)(const Task&, Nanoseconds);
  std::vector<Core> cores_;
  std::vector<Client> clients_;  ///< by initiator
  std::vector<Job*> ready_;      ///< each task's oldest job, whether it runs or not; the most urgent is last
  std::vector<std::unique_ptr<Job>> all_jobs_;
  std::vector<Job*> spare_jobs_;
  std::multimap<Nanoseconds, Job*> abort_deadlines_;
  std::unique_ptr<LockTable> locks_;  ///< null until a task takes one
  std::optional<Deadlock> deadlock_;
  Nanoseconds present_ = 0;
  Nanoseconds due_at_ = never;
  Nanoseconds busy_time_ = 0;
  std::uint64_t released_ = 0;
  std::uint64_t choices_ = 0;
  sc_core::sc_event job_due_;
  sc_core::sc_event abort_due_;
};

}  // namespace attensim
