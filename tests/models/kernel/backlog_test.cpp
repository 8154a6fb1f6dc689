#include "models/kernel/tlm_parts.hpp"

#include <ctime>

using namespace attensim;
using namespace attensim::test;

namespace {

/// Anything quadratic in a backlog of this size takes minutes.
constexpr std::size_t large_backlog = 500'000;

void run_briskly() {
  const std::clock_t start = std::clock();
  run_for(second);
  BOOST_TEST((std::clock() - start) / CLOCKS_PER_SEC < 20);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(backlog)

BOOST_AUTO_TEST_CASE(the_first_request_beyond_the_limit_pauses_the_simulation_once) {
  CpuRig limited({}, {make_task("t", 1, 25, 10)});
  CpuRig unlimited({}, {make_task("t", 1, 25, 10)});
  BusRig bus({.protocol = "on_chip"}, {make_message("m", 1, 4, 7)});
  BusRig keeping_up({.protocol = "on_chip"}, {make_message("m", 1, 4, 21)});
  limited.cpu.limit_backlog(3);
  bus.bus.limit_backlog(10);
  keeping_up.bus.limit_backlog(1);
  run_for(1000);
  BOOST_TEST((now() == 40 && limited.cpu.overwhelmed_at() == 40));  // five released, and one over
  BOOST_TEST(bus.bus.overwhelmed_at() == never);
  run_for(1000);
  BOOST_TEST((now() == 98 && bus.bus.overwhelmed_at() == 98));  // fifteen queued, and four over
  run_for(1000);
  BOOST_TEST((now() == 1098 && limited.cpu.overwhelmed_at() == 40));
  BOOST_TEST((unlimited.cpu.overwhelmed_at() == never && keeping_up.bus.overwhelmed_at() == never));
}

BOOST_AUTO_TEST_CASE(blocked_callers_count_and_refused_ones_do_not) {
  Bus bus("bus", {.protocol = "can", .bitrate = 1e9});
  bus.limit_backlog(1);
  const auto write_at = [](Nanoseconds instant, std::size_t doubles) {
    return [=](Caller& self) {
      Transaction write(tlm::TLM_WRITE_COMMAND, 1, std::vector<double>(doubles));
      self.blocking(write, instant);
    };
  };
  Caller over("over", write_at(0, 1));
  Caller sending("sending", write_at(500, 1));
  Caller refused("refused", write_at(510, 2));
  Caller queued("queued", write_at(520, 1));
  for (Caller* caller : {&over, &sending, &refused, &queued}) bus.attach_initiator(caller->socket);
  run_for(1000);
  BOOST_TEST(bus.overwhelmed_at() == 520);
  run_for(1000);
}

BOOST_AUTO_TEST_CASE(skipping_does_not_slow_down) {
  Task task = make_task("skips", 1, second, 10);
  task.on_miss = MissPolicy::skip_next;
  CpuRig rig({}, {task});
  rig.cpu.limit_backlog(large_backlog);
  run_briskly();
  BOOST_TEST(rig.cpu.overwhelmed_at() == 20 * Nanoseconds{large_backlog});  // every other release is left out
}

BOOST_AUTO_TEST_CASE(aborting_does_not_slow_down) {
  Task aborted = make_task("aborted", 2, 1, 50, 1);
  aborted.timing.deadline = 20;
  aborted.on_miss = MissPolicy::abort;
  CpuRig rig({}, {make_task("hog", 1, second, 10), aborted});
  rig.cpu.limit_backlog(large_backlog);
  run_briskly();
  BOOST_TEST(rig.cpu.overwhelmed_at() == 10 * Nanoseconds{large_backlog});
  BOOST_TEST(rig.jobs["aborted"].size() == large_backlog / 5);
}

BOOST_AUTO_TEST_CASE(responses_that_wait_count_and_drain_briskly) {
  Cpu cpu("cpu", {});
  cpu.limit_backlog(large_backlog);
  tlm::tlm_generic_payload jobless;  // refused at once, so one can stand for all
  Caller caller("caller", [&](Caller& self) {
    self.holds_responses = true;
    self.non_blocking(jobless, 1);
    for (std::size_t i = 0; i <= large_backlog; ++i) self.send(jobless, tlm::BEGIN_REQ);
    sc_core::wait(to_sc_time(1));
    self.holds_responses = false;
    self.send(jobless, tlm::END_RESP);
  });
  cpu.attach(caller.socket);
  run_briskly();
  BOOST_TEST((cpu.overwhelmed_at() == 1 && caller.responses.size() == 1U));
  run_briskly();
  BOOST_TEST(caller.responses.size() == large_backlog + 2);
}

BOOST_AUTO_TEST_SUITE_END()
