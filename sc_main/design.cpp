#include "commands.hpp"

#include <attensim/io/progress.hpp>

#include <fmt/format.h>

namespace attensim::cli {

SystemDesign design_with_progress(Scenario scenario) {
  ProgressBar bar;
  return design_system(std::move(scenario),
                       [&](const std::string& loop, double share) { bar.show(share, "designing " + loop); });
}

Action define_design(CLI::App& command) {
  struct Options : ScenarioOptions {
    bool json = false;
  };
  const auto options = std::make_shared<Options>();
  command.description("Design what a scenario leaves out, and prove what it can, without simulating");
  options->declare(command);
  command.add_flag("--json", options->json, "Print design.json instead of text");
  command.footer("Example:\n  attensim design plant.yaml --set loops.main.controller.alpha=3");

  return [options] {
    const SystemDesign design = design_with_progress(options->load());
    fmt::print("{}", options->json ? format_json(design_json(design)) : design_text(design));
    if (options->json) fmt::print(stderr, "{}", design_warnings(design));
    return design.holds() ? ExitStatus::holds : ExitStatus::answer_is_no;
  };
}

}  // namespace attensim::cli
