#include "commands.hpp"

#include <attensim/scenario/schema.hpp>

#include <fmt/format.h>

namespace attensim::cli {

Action define_schema(CLI::App& command) {
  command.description("Print the JSON Schema of a scenario, for completion and checks in an editor");
  command.footer(
      "Example:\n  attensim schema > attensim.schema.json\nThen start a scenario with this line:\n"
      "  # yaml-language-server: $schema=attensim.schema.json");
  return [] {
    fmt::print("{}", format_json(scenario_schema()));
    return ExitStatus::holds;
  };
}

}  // namespace attensim::cli
