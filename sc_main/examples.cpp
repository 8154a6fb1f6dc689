#include "commands.hpp"

#include <attensim/io/embedded.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/output_file.hpp>
#include <attensim/io/text.hpp>

#include <fmt/format.h>

namespace attensim::cli {
namespace {

std::map<std::string, std::string_view> examples_by_name() {
  std::map<std::string, std::string_view> examples;
  for (const auto& [path, text] : embedded_files()) {
    if (path.starts_with("tb/scenarios/")) examples[std::filesystem::path(path).stem()] = text;
  }
  return examples;
}

}  // namespace

Action define_examples(CLI::App& command) {
  struct Options {
    std::string name;
    std::filesystem::path output;
  };
  const auto options = std::make_shared<Options>();
  command.description("List the example scenarios, or write one out as a starting point");
  CLI::Option* name = command.add_option("NAME", options->name, "The example to write")->type_name("");
  command.add_option("-o,--output", options->output, "A new file to write it to (default: standard output)")
      ->type_name("FILE")
      ->needs(name);
  command.footer("Example:\n  attensim examples pendulum -o plant.yaml");

  return [options] {
    const auto examples = examples_by_name();
    std::vector<std::string_view> names;
    for (const auto& [example, text] : examples) {
      names.push_back(example);
      // Each file opens with a comment of one line that says what it is.
      if (options->name.empty()) fmt::print("{:<18} {}\n", example, text.substr(2, text.find('\n') - 2));
    }
    if (options->name.empty()) return ExitStatus::holds;

    const auto found = examples.find(options->name);
    if (found == examples.end())
      throw InputError(
          fmt::format("there is no example {}; {}", in_quotes(options->name), suggestion(options->name, names)));
    if (options->output.empty()) {
      fmt::print("{}", found->second);
    } else if (std::filesystem::exists(options->output)) {
      throw InputError(options->output, 0, "it exists, and is left alone; give -o a new file");
    } else {
      write_file(options->output, found->second);
    }
    return ExitStatus::holds;
  };
}

}  // namespace attensim::cli
