#include "commands.hpp"

#include <attensim/study/compare.hpp>

#include <fmt/format.h>

namespace attensim::cli {

Action define_compare(CLI::App& command) {
  const auto options = std::make_shared<ScenarioOptions>();
  command.description("Run the same plant and platform under each law, and write a table and a page");
  options->declare(command);
  options->declare_output(command, "-compare");
  command.footer("Example:\n  attensim compare plant.yaml -o runs/laws");

  return [options] {
    fmt::print("{}", compare_laws(options->load(), options->folder()));
    fmt::print("The page is {}\n", (options->folder() / "compare.html").string());
    return ExitStatus::holds;
  };
}

}  // namespace attensim::cli
