#pragma once

#include <attensim/design/system_design.hpp>

#include <CLI/CLI.hpp>

#include <functional>

namespace attensim::cli {

enum class ExitStatus { holds = 0, answer_is_no = 1, bad_input = 2, unfinished = 3 };

/// Each function declares a subcommand's options, and returns what carries it out.
using Action = std::function<ExitStatus()>;
Action define_run(CLI::App& command);
Action define_design(CLI::App& command);
Action define_diff(CLI::App& command);
Action define_compare(CLI::App& command);
Action define_sweep(CLI::App& command);
Action define_export(CLI::App& command);
Action define_examples(CLI::App& command);
Action define_schema(CLI::App& command);
Action define_slurm_task(CLI::App& command);

/// Shows a bar if that takes long.
SystemDesign design_with_progress(Scenario scenario);

/// SCENARIO, --set and -o, as most commands take them.
struct ScenarioOptions {
  std::filesystem::path path;
  std::vector<std::string> overrides;
  std::filesystem::path output;

  void declare(CLI::App& command);
  /// The default is runs/NAME, with the scenario's name and this suffix.
  void declare_output(CLI::App& command, const std::string& suffix);

  /// The file, or standard input for "-", whose paths are then relative to the current folder.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::filesystem::path source() const;
  /// Prints its notes on standard error.
  [[nodiscard]] Scenario load() const;
  [[nodiscard]] std::filesystem::path folder() const;

 private:
  std::string suffix_;
};

}  // namespace attensim::cli
