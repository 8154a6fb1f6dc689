#include "commands.hpp"

#include <attensim/io/errors.hpp>
#include <attensim/study/sweep.hpp>

#include <fmt/format.h>

namespace attensim::cli {

Action define_sweep(CLI::App& command) {
  struct Options : ScenarioOptions, SweepOptions {
    std::vector<std::string> axes;
    std::string search;
    std::string traces = "none";
  };
  const auto options = std::make_shared<Options>();
  command.description("Run a scenario over a grid of values. The same command resumes an interrupted sweep");
  options->declare(command);
  options->declare_output(command, "-sweep");
  command.add_option("--vary", options->axes, "One axis of the grid; 1..20 stands for those whole numbers")
      ->type_name("PATH=V1,V2,...")
      ->allow_extra_args(false);
  CLI::Option* find = command.add_option("--find", options->search, "Bisect for where the runs stop passing")
                          ->type_name("PATH=LOW..HIGH");
  command.add_option("--jobs", options->jobs, "How many runs at a time (default: all cores)")
      ->type_name("N")
      ->check(CLI::Range(1, 100'000).description(""));
  command.add_option("--trace", options->traces, "What each run writes, as for 'run' (default: none)")
      ->type_name("LIST");
  command
      .add_flag("--slurm", options->slurm, "Run as Slurm job arrays; the nodes must see the folder and this program")
      ->excludes(find);
  command.add_flag("--restart", options->restart, "Discard the runs that the folder holds");
  command.footer(
      "Example:\n  attensim sweep plant.yaml --vary buses.can0.loss=0,0.05,0.2 --vary seed=1..20\n  attensim sweep "
      "plant.yaml --find cpus.ecu.clock=1MHz..1GHz");

  return [options] {
    if (options->axes.empty() && options->search.empty()) throw InputError("--vary or --find is required");
    SweepPlan plan{std::filesystem::absolute(options->source()).lexically_normal(),
                   options->text(),
                   options->overrides,
                   {},
                   options->traces};
    for (const std::string& axis : options->axes) plan.axes.push_back(Axis::parse(axis));
    const std::string where =
        fmt::format("Results are in {} and sweep.html", (options->folder() / "results.csv").string());
    if (!options->search.empty()) {
      const Boundary boundary = find_boundary(plan, options->search, options->folder(), *options);
      fmt::print("{}\n{}\n", boundary.answer, where);
      return boundary.passes_somewhere ? ExitStatus::holds : ExitStatus::answer_is_no;
    }
    const SweepTotals totals = run_sweep(plan, options->folder(), *options);

    fmt::print("{}: {} of {} runs passed", totals.passed == plan.size() ? "PASS" : "FAIL", totals.passed, plan.size());
    for (const auto& [count, words] : {std::pair{totals.warned, "of them with warnings"},
                                       {totals.failed, "failed"},
                                       {totals.bad_input, "had bad input"},
                                       {totals.unfinished, "did not finish"},
                                       {totals.reused, "had been run before"}}) {
      if (count > 0) fmt::print(", {} {}", count, words);
    }
    fmt::print("\n{}\n", where);
    if (totals.unfinished > 0) return ExitStatus::unfinished;
    return totals.passed == plan.size() ? ExitStatus::holds : ExitStatus::answer_is_no;
  };
}

Action define_slurm_task(CLI::App& command) {
  const auto task = std::make_shared<std::pair<std::filesystem::path, std::size_t>>();
  command.description("One task of 'sweep --slurm'")->group("");
  command.add_option("DIR", task->first)->required();
  command.add_option("TASK", task->second)->required();
  return [task] {
    run_slurm_task(task->first, task->second);
    return ExitStatus::holds;
  };
}

}  // namespace attensim::cli
