#include "support/program.hpp"

#include <attensim/io/text.hpp>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <iostream>
#include <sstream>

namespace attensim::test {

fs::path scratch(const std::string& name) {
  static struct Folder {
    fs::path path = fs::temp_directory_path() / ("attensim-test-" + std::to_string(::getpid()));
    int used = 0;
    ~Folder() { fs::remove_all(path); }
  } folder;
  const fs::path parent = folder.path / std::to_string(++folder.used);
  fs::create_directories(parent);
  return parent / name;
}

fs::path scratch_file(const std::string& name, const std::string& content) {
  fs::path path = scratch(name);
  std::ofstream(path, std::ios::binary) << content;
  return path;
}

fs::path source_path(const std::string& relative) { return fs::path(ATTENSIM_SOURCE_DIR) / relative; }

fs::path example(const std::string& name) { return source_path("tb/scenarios/" + name + ".yaml"); }

fs::path reference(const std::string& relative) {
  if (fs::exists(ATTENSIM_REFERENCE_DIR)) return fs::path(ATTENSIM_REFERENCE_DIR) / relative;
  std::cout << "Skipped: there is no " ATTENSIM_REFERENCE_DIR << std::endl;
  constexpr int skipped = 77;
  std::_Exit(skipped);
}

std::string slurp(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  BOOST_REQUIRE_MESSAGE(file.good(), "cannot read " << path);
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

Outcome execute(const Words& command) {
  const fs::path out = scratch("out");
  const fs::path err = out.parent_path() / "err";
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), O_WRONLY | O_CREAT, 0600);
  std::vector<char*> arguments;
  for (const std::string& word : command) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments.front(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  BOOST_REQUIRE_MESSAGE(error == 0, "cannot start " << command.front());
  int status = 0;
  ::waitpid(child, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), slurp(out), slurp(err)};
}

Outcome program(Words arguments) {
  arguments.insert(arguments.begin(), ATTENSIM_PROGRAM);
  return execute(arguments);
}

namespace {

std::vector<std::string> cells_of(std::string_view line) {
  std::vector<std::string> cells(1);
  bool is_quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (is_quoted && line.substr(i).starts_with("\"\"")) {
      cells.back() += line[++i];
    } else if (line[i] == '"') {
      is_quoted = !is_quoted;
    } else if (line[i] == ',' && !is_quoted) {
      cells.emplace_back();
    } else {
      cells.back() += line[i];
    }
  }
  return cells;
}

}  // namespace

std::vector<CsvRow> read_csv(const fs::path& path) {
  const std::string text = slurp(path);
  const std::vector<std::string_view> lines = split(trimmed(text), '\n');
  const std::vector<std::string> header = cells_of(lines.front());
  std::vector<CsvRow> rows(lines.size() - 1);
  for (std::size_t line = 1; line < lines.size(); ++line) {
    const std::vector<std::string> cells = cells_of(lines[line]);
    if (cells.size() != header.size()) BOOST_FAIL(path << " has a broken row: " << lines[line]);
    for (std::size_t i = 0; i < cells.size(); ++i) rows[line - 1].cells.emplace(header[i], cells[i]);
  }
  return rows;
}

Run::Run(const fs::path& scenario, const Words& overrides, const std::string& traces)
    : Outcome{}, folder(scratch("run")) {
  Words arguments{"run", scenario, "-o", folder, "--trace", traces};
  for (const std::string& assignment : overrides) arguments.insert(arguments.end(), {"--set", assignment});
  static_cast<Outcome&>(*this) = program(arguments);
  BOOST_REQUIRE_MESSAGE(status <= 1 && fs::exists(folder / "summary.json"),
                        scenario << " gave status " << status << ": " << err);
}

boost::test_tools::predicate_result mentions(const std::string& text, const std::string& part) {
  boost::test_tools::predicate_result result(text.find(part) != std::string::npos);
  if (!result) result.message() << "'" << part << "' is not in: " << text.substr(0, 3000);
  return result;
}

boost::test_tools::predicate_result passes_audit(const Run& run) {
  const Outcome audit = execute({reference("audit/audit"), run.folder});
  boost::test_tools::predicate_result result(audit.status == 0);
  result.message() << audit.out << audit.err;
  return result;
}

std::pair<int, int> check_against_bounds(const Run& run, const char* section, const char* kind) {
  const Json design = run.json("design.json");
  const Json summary = run.json("summary.json");
  std::pair counts{0, 0};
  for (const auto& [name, resource] : design[section].items()) {
    for (const auto& [entry, bounds] : resource[kind].items()) {
      const Json& bound = bounds["response_bound_ns"];
      const Json& worst = summary[section][name][kind][entry]["worst_response_ns"];
      if (bound.is_null()) continue;
      BOOST_TEST(worst <= bound, name << "." << entry << ": " << worst << " exceeds " << bound);
      ++counts.first;
      counts.second += worst == bound ? 1 : 0;
    }
  }
  return counts;
}

double gain_reached(const Run& run, const std::string& loop, double rate) {
  double start = 0;
  double gain = 0;
  for (const CsvRow& row : run.table(loop + ".states.csv")) {
    double size = 0;
    for (int i = 1; row.cells.contains("x" + std::to_string(i)); ++i)
      size = std::max(size, std::abs(row.real("x" + std::to_string(i))));
    if (start == 0) start = size;
    if (size > 1e-30) gain = std::max(gain, size / start * std::exp(rate * row.real("time_ns") / 1e9));
  }
  return gain;
}

}  // namespace attensim::test
