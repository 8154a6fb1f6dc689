#include <attensim/controller/loop_setup.hpp>
#include <attensim/target/omissions.hpp>

#include <fmt/format.h>

namespace attensim {

std::vector<std::string> export_omissions(const LoopConfig& loop) {
  std::vector<std::string> omissions;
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
  return omissions;
}

}  // namespace attensim
