#include "commands.hpp"

#include <attensim/study/compare.hpp>

#include <fmt/format.h>

namespace attensim::cli {

Action define_compare(CLI::App& command) {
  struct Options : ScenarioOptions {
    bool quick = false;
  };
  const auto options = std::make_shared<Options>();
  command.description("Run the same plant and platform under each law, and write a table and a page");
  options->declare(command);
  options->declare_output(command, "-compare");
  command.add_flag("--quick", options->quick, "Leave out the plots of attention, which take a design for each point");
  command.footer("Example:\n  attensim compare plant.yaml -o runs/laws");

  return [options] {
    fmt::print("{}", compare_laws(options->load(), options->folder(), !options->quick));
    fmt::print("The page is {}\n", (options->folder() / "compare.html").string());
    return ExitStatus::holds;
  };
}

}  // namespace attensim::cli
