#include "models/kernel/tlm_parts.hpp"

#include <boost/test/unit_test.hpp>

#include <set>

using namespace attensim;
using namespace attensim::test;
using boost::test_tools::per_element;

BOOST_AUTO_TEST_SUITE(cpu_module)

BOOST_AUTO_TEST_CASE(responses_are_those_of_lehoczky_1990) {
  CpuRig rig({}, {make_task("high", 1, 26, 70), make_task("low", 2, 62, 100)});
  run_for(700);
  Instants responses;
  for (const JobRecord& job : rig.jobs["low"]) responses.push_back(job.finish - job.release);
  BOOST_TEST(responses == (Instants{114, 102, 116, 104, 118, 106, 94}), per_element());
}

BOOST_AUTO_TEST_CASE(the_order_of_processes_does_not_matter) {
  // At 10, "ending" ends just as three others are released; two of those tie, and go by name.
  std::vector<Task> tasks{make_task("b", 2, 3, 100, 10), make_task("a", 2, 4, 100, 10),
                          make_task("urgent", 1, 2, 100, 10), make_task("ending", 3, 10, 100)};
  std::deque<CpuRig> rigs;
  std::ranges::sort(tasks, {}, &Task::name);
  do {
    for (const bool preemptive : {true, false}) rigs.emplace_back(CpuConfig{.preemptive = preemptive}, tasks);
  } while (std::ranges::next_permutation(tasks, {}, &Task::name).found);
  run_for(50);
  for (CpuRig& rig : rigs) {
    const Instants finishes{rig.finishes["ending"].at(0), rig.finishes["urgent"].at(0), rig.finishes["a"].at(0),
                            rig.finishes["b"].at(0)};
    BOOST_TEST(finishes == (Instants{10, 12, 16, 19}), per_element());
    BOOST_TEST(rig.jobs["b"].at(0).start == 16);
  }
}

BOOST_AUTO_TEST_CASE(the_end_of_the_run_leaves_what_has_not_happened_open) {
  CpuRig rig({}, {make_task("running", 1, 30, 100), make_task("waiting", 2, 1, 15)});
  run_for(20);
  rig.cpu.conclude();
  const JobRecord running = rig.jobs["running"].at(0);
  BOOST_TEST((running.start == 0 && running.finish == never && !running.missed));
  BOOST_TEST((rig.jobs["waiting"].at(0).start == never && rig.jobs["waiting"].at(0).missed));
  BOOST_TEST(!rig.jobs["waiting"].at(1).missed);
  BOOST_TEST(rig.cpu.busy_time() == 20);
}

BOOST_AUTO_TEST_CASE(each_policy_has_its_order) {
  // "a" has the shorter period, "b" the shorter deadline, and "c" the earliest absolute one.
  std::vector<Task> tasks{make_task("a", 3, 4, 50, 2), make_task("b", 2, 4, 60, 2), make_task("c", 1, 4, 70)};
  tasks[1].timing.deadline = 20;
  tasks[2].timing.deadline = 21;
  CpuRig by_rate({.policy = "rate_monotonic"}, tasks);
  CpuRig by_deadline({.policy = "deadline_monotonic"}, tasks);
  CpuRig edf({.policy = "edf"}, tasks);
  CpuRig undisturbed({.policy = "rate_monotonic", .preemptive = false}, tasks);
  run_for(40);
  const auto finishes = [](CpuRig& rig) {
    return Instants{rig.finishes["a"].at(0), rig.finishes["b"].at(0), rig.finishes["c"].at(0)};
  };
  BOOST_TEST(finishes(by_rate) == (Instants{6, 10, 12}), per_element());
  BOOST_TEST(finishes(by_deadline) == (Instants{12, 6, 8}), per_element());
  BOOST_TEST(finishes(edf) == (Instants{12, 8, 4}), per_element());
  BOOST_TEST(finishes(undisturbed) == (Instants{8, 12, 4}), per_element());
}

BOOST_AUTO_TEST_CASE(each_start_and_resumption_costs_a_context_switch) {
  CpuRig rig({.context_switch = 2}, {make_task("high", 1, 5, 100, 6), make_task("low", 2, 10, 100)});
  run_for(50);
  BOOST_TEST(rig.finishes["high"].at(0) == 6 + 2 + 5);
  BOOST_TEST(rig.finishes["low"].at(0) == 3 * 2 + 5 + 10);
}

BOOST_AUTO_TEST_CASE(a_miss_is_handled_as_the_task_says) {
  const auto load = [](MissPolicy policy, Nanoseconds wcet) {
    Task task = make_task("late", 2, wcet, 10);
    task.on_miss = policy;
    return std::vector{make_task("once", 1, 6, 1000), task};
  };
  CpuRig runs_on({}, load(MissPolicy::run_on, 5));
  CpuRig aborts({}, load(MissPolicy::abort, 5));
  CpuRig skips({}, load(MissPolicy::skip_next, 5));
  CpuRig just_in_time({}, load(MissPolicy::abort, 4));
  CpuRig nothing_to_skip({}, load(MissPolicy::skip_next, 4));
  run_for(30);
  BOOST_TEST(runs_on.finishes["late"] == (Instants{11, 16, 25}), per_element());
  BOOST_TEST(aborts.finishes["late"] == (Instants{never, 15, 25}), per_element());
  BOOST_TEST(aborts.jobs["late"].at(0).missed);
  BOOST_TEST(skips.finishes["late"] == (Instants{11, 25}), per_element());
  for (CpuRig* rig : {&just_in_time, &nothing_to_skip})
    BOOST_TEST(rig->finishes["late"] == (Instants{10, 14, 24}), per_element());
}

BOOST_AUTO_TEST_CASE(jitter_and_execution_times_fill_their_ranges_until_the_task_stops) {
  Task task = make_task("t", 1, 5, 20, 100);
  task.bcet = 3;
  task.timing.jitter = 2;
  task.timing.stop = 4100;
  CpuRig rig({}, {task});
  run_for(9000);
  std::set<std::pair<Nanoseconds, Nanoseconds>> seen;
  for (const JobRecord& job : rig.jobs["t"]) seen.emplace(job.release - (job.deadline - 20), job.execution);
  BOOST_TEST(rig.jobs["t"].size() == 200U);
  BOOST_TEST((seen.size() == 9U && *seen.begin() == std::pair<Nanoseconds, Nanoseconds>(0, 3) &&
              *seen.rbegin() == std::pair<Nanoseconds, Nanoseconds>(2, 5)));
}

BOOST_AUTO_TEST_CASE(a_payload_without_a_job_gets_a_command_error) {
  CpuRig rig({}, {});
  const Task task{.name = "t"};
  Caller caller("caller", [&](Caller& self) {
    const auto response_to = [&](JobExtension* job) {
      tlm::tlm_generic_payload payload;
      payload.set_extension(job);
      self.blocking(payload);
      payload.clear_extension(job);
      return payload.get_response_status();
    };
    JobExtension job;
    BOOST_TEST(response_to(nullptr) == tlm::TLM_COMMAND_ERROR_RESPONSE);
    BOOST_TEST(response_to(&job) == tlm::TLM_COMMAND_ERROR_RESPONSE);
    job.task = &task;
    job.execution = -1;
    BOOST_TEST(response_to(&job) == tlm::TLM_COMMAND_ERROR_RESPONSE);
    job.execution = 5;
    BOOST_TEST(response_to(&job) == tlm::TLM_OK_RESPONSE);
  });
  rig.cpu.attach(caller.socket);
  run_for(100);
  BOOST_TEST(rig.finishes["t"] == (Instants{5}), per_element());
}

BOOST_AUTO_TEST_SUITE_END()
