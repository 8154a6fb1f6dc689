#include <attensim/controller/loop_setup.hpp>
#include <attensim/target/omissions.hpp>

#include <fmt/format.h>

namespace attensim {

std::vector<std::string> export_omissions(const LoopConfig& loop, const BusConfig* bus) {
  std::vector<std::string> omissions;
  if (loop.guard_period > 0) {
    omissions.push_back(
        fmt::format("the guard is not exported: in a run the sensor checks the state every {} and samples early after "
                    "a disturbance, but "
                    "the firmware waits out each interval; simulate with 'guard: false' to see that",
                    format_time(loop.guard_period)));
  }
  if (const auto budget = reserved_budget(loop)) {
    omissions.push_back(fmt::format(
        "the scheduler's grants are not exported: the firmware must choose 'granted' from its CPU's slack, and keep "
        "each job within the budget of {} by the allowance that it passes to decide_within",
        format_time(*budget)));
  }
  if (loop.law.solver != "dense" && traits_of(loop.law).solves_programs) {
    omissions.push_back(fmt::format(
        "{} is not exported: the firmware has the dense solver, which takes another time and may choose another of "
        "several equally good inputs; simulate with 'solver: dense' to see that",
        loop.law.solver));
  }
  if (bus != nullptr && bus->faults.lose_frames()) {
    omissions.push_back(fmt::format(
        "the watchdog is not exported, and this bus loses frames: the firmware must sample again after {} without an "
        "answer, refuse torn and stale commands, and pass as 'held' the input that the actuator really holds",
        format_time(watchdog_time(loop))));
  }
  return omissions;
}

}  // namespace attensim
