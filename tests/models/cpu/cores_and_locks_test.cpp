#include "support/random_scenario.hpp"
#include "support/rigs.hpp"

#include <attensim/cpu/cpu_analysis.hpp>

#include <boost/test/unit_test.hpp>

using namespace attensim;
using namespace attensim::test;

namespace {

/// One letter is 1 ns: E without a lock, and any other with the lock of that name.
Task spelt(const std::string& name, int priority, const std::string& letters, Nanoseconds offset) {
  Task task = make_task(name, priority, 0, 1000, offset);
  for (const char letter : letters)
    task.segments.push_back({1, letter == 'E' ? std::vector<std::string>{} : std::vector{std::string(1, letter)}});
  return task;
}

std::vector<Task> four_tasks() {
  return {spelt("a", 4, "EQQQQE", 0), spelt("b", 3, "EE", 2), spelt("c", 2, "EVVE", 2), spelt("d", 1, "EEQVE", 4)};
}

std::vector<analysis::Bound> bounds_of(const CpuConfig& cpu, const std::vector<Task>& tasks) {
  std::vector<CpuUser> users;
  for (Task task : tasks) {
    task.wcet = task.segments.empty() ? task.wcet : task.segment_time();
    users.push_back({task, task.timing.period, task.timing.jitter});
  }
  return analyse_cpu(cpu, users).responses;
}

/// Global scheduling, one nanosecond at a time: the instants at which each task's jobs end.
std::vector<Instants> ticked_finishes(const std::vector<Task>& tasks, int cores, bool by_deadline, Nanoseconds end) {
  std::vector<Instants> finishes(tasks.size());
  std::vector<Nanoseconds> done(tasks.size());
  for (Nanoseconds tick = 0; tick < end; ++tick) {
    std::vector<std::tuple<Nanoseconds, Nanoseconds, std::size_t>> ready;
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      const Timing& timing = tasks[i].timing;
      const Nanoseconds release = timing.offset + std::ssize(finishes[i]) * timing.period;
      if (release <= tick) ready.emplace_back(by_deadline ? release + timing.period : tasks[i].priority, release, i);
    }
    std::ranges::sort(ready);
    ready.resize(std::min<std::size_t>(ready.size(), cores));
    for (const auto& [urgency, release, i] : ready) {
      if (++done[i] % tasks[i].wcet == 0) finishes[i].push_back(tick + 1);
    }
  }
  return finishes;
}

Task random_task(RandomStream& random, int number, int cores, bool takes_locks) {
  const Nanoseconds period = random.between(30, 300);
  Task task = make_task(std::string(1, static_cast<char>('a' + number)), static_cast<int>(random.between(0, 6)),
                        random.between(1, period / 4), period, random.between(0, 20));
  if (random.uniform() < 0.3) task.timing.jitter = random.between(0, period);
  if (random.uniform() < 0.3) task.timing.deadline = random.between(period / 2, 2 * period);
  for (int core = 0; core < cores && number % 3 == 0; ++core) {
    if (random.uniform() < 0.5) task.affinity.push_back(core);
  }
  for (std::int64_t k = takes_locks ? random.between(0, 4) : 0; k > 0; --k) {
    Segment& segment = task.segments.emplace_back(Segment{random.between(1, period / 16)});
    for (const char* lock : {"p", "q", "r"}) {
      if (random.uniform() < 0.25) segment.locks.emplace_back(lock);
    }
  }
  if (!task.segments.empty()) task.wcet = task.segment_time();
  if (random.uniform() < 0.3) task.bcet = random.between(1, task.wcet);
  return task;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(cores_and_locks)

BOOST_AUTO_TEST_CASE(each_protocol_gives_the_schedule_worked_by_hand_in_any_order_of_processes) {
  const std::vector<std::pair<Locking, Instants>> expected{
      {Locking::none, {17, 10, 8, 16}}, {Locking::inheritance, {17, 16, 14, 13}}, {Locking::ceiling, {17, 16, 14, 10}}};
  std::deque<CpuRig> rigs;
  for (const auto& [locking, ends] : expected) {
    std::vector<Task> tasks = four_tasks();
    rigs.emplace_back(CpuConfig{.locking = locking}, tasks);
    std::ranges::reverse(tasks);
    rigs.emplace_back(CpuConfig{.locking = locking}, tasks);
  }
  run_for(100);
  for (std::size_t k = 0; k < rigs.size(); ++k) {
    Instants ends;
    for (const auto& [name, finishes] : rigs[k].finishes) ends.push_back(finishes.at(0));
    BOOST_TEST(ends == expected[k / 2].second, boost::test_tools::per_element());
  }
}

BOOST_AUTO_TEST_CASE(the_analysis_derives_the_blocking) {
  // d takes 5. It can be blocked by a's 4 ns with Q and c's 2 ns with V: by both, or under a ceiling by the longer.
  BOOST_TEST(*bounds_of({.locking = Locking::inheritance}, four_tasks())[3] == 5 + 4 + 2);
  BOOST_TEST(*bounds_of({.locking = Locking::ceiling}, four_tasks())[3] == 5 + 4);
  BOOST_TEST(*bounds_of({.locking = Locking::none}, four_tasks())[3] == 17);
  BOOST_TEST(*bounds_of({.locking = Locking::inheritance}, four_tasks())[1] == 2 + 4 + 5 + 4);
}

BOOST_AUTO_TEST_CASE(global_scheduling_agrees_with_a_simulation_by_ticks) {
  constexpr Nanoseconds end = 1500;
  RandomStream random(1, "ticks");
  std::deque<CpuRig> rigs;
  std::vector<std::vector<Instants>> expected;
  for (int trial = 0; trial < 60; ++trial) {
    const int cores = 1 + trial % 4;
    const bool by_deadline = trial % 8 < 4;
    std::vector<Task> tasks;
    for (int i = 0; i < 2 * cores + 1; ++i) {
      const Nanoseconds period = random.between(5, 40);
      tasks.push_back(make_task(std::to_string(i), static_cast<int>(random.between(0, 5)),
                                random.between(1, period * 3 / 4), period, random.between(0, 5)));
    }
    rigs.emplace_back(CpuConfig{.policy = by_deadline ? "edf" : "fixed_priority", .cores = cores}, tasks);
    expected.push_back(ticked_finishes(tasks, cores, by_deadline, end));
  }
  run_for(end + 1);
  for (std::size_t k = 0; k < rigs.size(); ++k) {
    for (std::size_t i = 0; i < expected[k].size(); ++i)
      BOOST_TEST((rigs[k].finishes[std::to_string(i)] == expected[k][i]), "trial " << k << ", task " << i);
  }
}

BOOST_AUTO_TEST_CASE(a_job_keeps_to_its_affinity_and_moves_when_it_is_displaced) {
  Task pinned = make_task("pinned", 1, 10, 1000, 5);
  pinned.affinity = {0};
  Task waiting = make_task("waiting", 3, 10, 1000, 6);
  waiting.affinity = {0};
  CpuRig rig({.context_switch = 1, .cores = 3}, {make_task("free", 2, 20, 1000), pinned, waiting});
  run_for(100);
  BOOST_TEST((rig.jobs["free"].at(0).finish == 22 && rig.jobs["free"].at(0).core == 1));
  BOOST_TEST((rig.jobs["waiting"].at(0).start == 16 && rig.jobs["waiting"].at(0).core == 0));  // though core 2 is idle
}

BOOST_AUTO_TEST_CASE(no_response_exceeds_its_bound_and_no_lock_has_two_holders) {
  RandomStream random(1, "cores and locks");
  std::deque<CpuRig> rigs;
  std::vector<std::vector<analysis::Bound>> bounds;
  for (int trial = 0; trial < trials(400); ++trial) {
    const bool by_deadline = random.uniform() < 0.3;
    const CpuConfig cpu{.policy = by_deadline ? "edf" : "fixed_priority",
                        .preemptive = random.uniform() < 0.8,
                        .context_switch = random.uniform() < 0.3 ? 1 : 0,
                        .cores = static_cast<int>(std::max<std::int64_t>(random.between(0, 4), 1)),
                        .locking = static_cast<Locking>(random.between(0, by_deadline ? 1 : 2))};
    std::vector<Task> tasks(random.between(2, 3 + 2 * cpu.cores));
    for (int i = 0; i < std::ssize(tasks); ++i) tasks[i] = random_task(random, i, cpu.cores, trial % 4 != 0);
    bounds.push_back(bounds_of(cpu, tasks));
    CpuRig& rig = rigs.emplace_back(cpu, tasks);
    rig.subscriptions.add(rig.cpu.lock_transitions,
                          [holders = std::map<std::string, int>{}](const LockTransition& change) mutable {
                            if ((holders[std::string(change.lock)] += change.is_held ? 1 : -1) > 1)
                              BOOST_FAIL("a lock has two holders");
                          });
  }
  run_for(20'000);
  int checked = 0;
  int deadlocks = 0;
  for (std::size_t k = 0; k < rigs.size(); ++k) {
    rigs[k].cpu.conclude();
    deadlocks += rigs[k].cpu.deadlock() ? 1 : 0;
    for (const auto& [name, jobs] : rigs[k].jobs) {
      const analysis::Bound bound = bounds[k][name.front() - 'a'];
      Nanoseconds worst = 0;
      for (const JobRecord& job : jobs) worst = std::max(worst, std::min(job.finish, now()) - job.release);
      checked += bound ? 1 : 0;
      BOOST_TEST(worst <= bound.value_or(never),
                 "trial " << k << ", task " << name << ": " << worst << " > " << *bound);
    }
  }
  BOOST_TEST_MESSAGE(checked << " bounds, and " << deadlocks << " deadlocks");
  BOOST_TEST(checked > 2 * std::ssize(rigs));
}

BOOST_AUTO_TEST_CASE(a_release_comes_with_its_probability) {
  Task task = make_task("t", 1, 1, 10);
  task.timing.probability = 0.25;
  Task silent = make_task("silent", 2, 1, 10);
  silent.timing.probability = 0;
  CpuRig rig({}, {task, silent});
  run_for(400'000);
  BOOST_TEST(std::abs(std::ssize(rig.jobs["t"]) - 10'000) < 4 * 87);  // standard deviations
  BOOST_TEST(std::ranges::all_of(rig.jobs["t"], [](const JobRecord& job) { return job.release % 10 == 0; }));
  BOOST_TEST(rig.jobs["silent"].empty());
}

BOOST_AUTO_TEST_SUITE_END()
