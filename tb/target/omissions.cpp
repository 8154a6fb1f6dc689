#include <attensim/controller/loop_setup.hpp>
#include <attensim/target/omissions.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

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
  if (const OperatingPoint& rest = loop.plant.rest;
      loop.plant.starts_at_rest_input && !(rest.y.isZero(0) && rest.u.isZero(0))) {
    omissions.push_back(fmt::format(
        "the law works in deviations from the operating point; firmware that does not use the nodes must subtract "
        "({0}) "
        "from the outputs and the references, subtract ({1}) from the held input, and add that to the new one",
        fmt::join(rest.y, ", "), fmt::join(rest.u, ", ")));
  }
  return omissions;
}

}  // namespace attensim
