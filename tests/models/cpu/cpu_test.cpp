#include "support/rigs.hpp"

#include <boost/test/unit_test.hpp>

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

BOOST_AUTO_TEST_SUITE_END()
