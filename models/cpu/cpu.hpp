#pragma once

#include <attensim/cpu/cpu_config.hpp>
#include <attensim/kernel/initiator.hpp>
#include <attensim/kernel/shared_resource.hpp>

#include <array>
#include <map>
#include <optional>

namespace attensim {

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
};

struct JobTransition {
  enum class Kind { released, dispatched, suspended, ended };
  Kind kind;
  int initiator;
  Nanoseconds time;
};

/// One processor and its scheduler. Between equally urgent jobs the earlier release wins, then the task's name.
///
/// A dispatch can be revoked until time moves on, so everything released at an instant competes at that instant,
/// whatever the order in which SystemC runs the processes.
class Cpu final : public SharedResource {
 public:
  SC_HAS_PROCESS(Cpu);

  tlm::tlm_analysis_port<JobRecord> jobs;
  tlm::tlm_analysis_port<JobTransition> transitions;

  Cpu(const sc_core::sc_module_name& name, CpuConfig config);

  /// A payload without a job in a JobExtension gets a command error. Returns the number by which events name this
  /// initiator.
  int attach(tlm::tlm_initiator_socket<>& socket);

  [[nodiscard]] const CpuConfig& config() const { return config_; }
  [[nodiscard]] Nanoseconds busy_time() const { return busy_time_; }

  /// The share of the processor that the other initiators ask for at present: the sum of each one's latest execution
  /// time over its period. What is released at this very instant does not count yet.
  [[nodiscard]] double load_besides(int initiator) const;

  /// Publishes the jobs that are left. Call it once, when the simulation is over.
  void conclude();

 private:
  /// From the deadline of each job that is aborted if it misses, to that job's index in ready_ while it is there.
  using AbortDeadlines = std::multimap<Nanoseconds, std::size_t>;

  struct Job {
    std::int64_t urgency;
    Nanoseconds release;
    std::uint64_t serial;
    Nanoseconds left;
    tlm::tlm_generic_payload* payload;
    JobExtension* request;
    AbortDeadlines::iterator abort_entry;  ///< the end, if it has none
    int initiator;
    bool has_begun;  ///< or has no body
  };
  struct Demand {
    Nanoseconds release = 0;
    Nanoseconds expiry = -1;  ///< a task that has not been released again by then has stopped
    Nanoseconds execution = 0;
    Nanoseconds period = 0;
  };
  struct LessUrgent {
    bool operator()(const Job& a, const Job& b) const;
  };

  void accept(tlm::tlm_generic_payload& payload, int initiator) override;
  auto ready_heap();
  void dispatch();
  Job take_running();
  void finish_running();
  bool begin_running();
  void abort_overdue();
  void end(const Job& job, bool finished);
  void record(const Job& job, bool finished);
  [[nodiscard]] bool running_ends_now() const;

  CpuConfig config_;
  std::int64_t (*urgency_)(const Task&, Nanoseconds);
  std::vector<Job> ready_;  ///< a heap
  std::optional<Job> running_;
  Nanoseconds running_since_ = 0;
  Nanoseconds running_until_ = 0;
  Nanoseconds busy_time_ = 0;
  std::uint64_t released_ = 0;
  std::vector<std::array<Demand, 2>> demands_;  ///< by initiator: its latest job, and the one before
  AbortDeadlines abort_deadlines_;
  sc_core::sc_event job_due_;
  sc_core::sc_event abort_due_;
};

}  // namespace attensim
