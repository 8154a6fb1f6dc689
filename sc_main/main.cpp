#include "commands.hpp"

#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/run/process.hpp>

#include <fmt/format.h>
#include <systemc>

namespace attensim::cli {
namespace {

ExitStatus dispatch(int argc, char** argv) {
  CLI::App app("attensim: co-simulates control loops that share a CPU and a bus", "attensim");
  app.set_version_flag("--version", "attensim " ATTENSIM_VERSION);
  app.require_subcommand(0, 1);
  app.footer("Exit status: 0 all holds, 1 the answer is no, 2 bad input, 3 could not finish.");
  std::map<const CLI::App*, Action> actions;
  std::vector<std::string_view> names;
  for (const auto& [name, define] : {std::pair{"run", &define_run},
                                     {"design", &define_design},
                                     {"diff", &define_diff},
                                     {"compare", &define_compare},
                                     {"sweep", &define_sweep},
                                     {"export", &define_export},
                                     {"examples", &define_examples},
                                     {"schema", &define_schema},
                                     {"slurm-task", &define_slurm_task}}) {
    CLI::App* command = app.add_subcommand(name);
    actions[command] = define(*command);
    if (!command->get_group().empty()) names.emplace_back(name);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (app.get_subcommands().empty() && argc > 1 && argv[1][0] != '-') {
      throw InputError(fmt::format("{} is not a command; {}", in_quotes(argv[1]), suggestion(argv[1], names)));
    }
    return app.exit(error) == 0 ? ExitStatus::holds : ExitStatus::bad_input;
  }
  if (app.get_subcommands().empty()) throw InputError("name a command\n\n" + app.help());
  const ExitStatus status = actions.at(app.get_subcommands().front())();
  if (std::fflush(stdout) != 0) throw RunError("cannot write to standard output");
  return status;
}

}  // namespace
}  // namespace attensim::cli

int sc_main(int argc, char** argv) {
  using attensim::cli::ExitStatus;
  try {
    return static_cast<int>(attensim::cli::dispatch(argc, argv));
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    const bool bad_input = dynamic_cast<const attensim::InputError*>(&error) != nullptr;
    return static_cast<int>(bad_input ? ExitStatus::bad_input : ExitStatus::unfinished);
  }
}

// SystemC's own main would print its banner before sc_main could prevent it.
int main(int argc, char** argv) {
  attensim::prepare_process();
  return sc_core::sc_elab_and_sim(argc, argv);
}
