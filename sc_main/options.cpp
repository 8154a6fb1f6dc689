#include "commands.hpp"

#include <attensim/io/text_file.hpp>

#include <fmt/format.h>

namespace attensim::cli {

void ScenarioOptions::declare(CLI::App& command) {
  command.add_option("SCENARIO", path, "A YAML or JSON scenario file, or - for standard input")
      ->required()
      ->type_name("");
  command.add_option("--set", overrides, "Override a key, as in loops.reactor.controller.alpha=1.5; VALUE is YAML")
      ->type_name("PATH=VALUE")
      ->allow_extra_args(false);
}

void ScenarioOptions::declare_output(CLI::App& command, const std::string& suffix) {
  suffix_ = suffix;
  command.add_option("-o,--output", output, fmt::format("The folder to write (default: runs/NAME{})", suffix))
      ->type_name("DIR");
}

std::string ScenarioOptions::text() const { return read_text(path == "-" ? "/dev/stdin" : path); }

std::filesystem::path ScenarioOptions::source() const { return path == "-" ? "stdin" : path; }

Scenario ScenarioOptions::load() const {
  Scenario scenario = parse_scenario(text(), source(), overrides);
  for (const std::string& note : scenario.notes) fmt::print(stderr, "note: {}\n", note);
  for (const std::string& warning : scenario.warnings) fmt::print(stderr, "warning: {}\n", warning);
  return scenario;
}

std::filesystem::path ScenarioOptions::folder() const {
  return output.empty() ? std::filesystem::path("runs") / (source().stem().string() + suffix_) : output;
}

}  // namespace attensim::cli
