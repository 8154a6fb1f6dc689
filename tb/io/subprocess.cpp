#include <attensim/io/errors.hpp>
#include <attensim/io/subprocess.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstring>

namespace attensim {
namespace {

std::vector<char*> environment_without(std::string_view prefix) {
  std::vector<char*> kept;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (prefix.empty() || !std::string_view(*variable).starts_with(prefix)) kept.push_back(*variable);
  }
  kept.push_back(nullptr);
  return kept;
}

/// Each of `streams` gets the descriptor beside it. Standard input is /dev/null unless it is among them.
std::optional<pid_t> spawn(CommandLine words, std::initializer_list<std::pair<int, int>> streams,
                           char* const* environment) {
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  for (const auto& [stream, descriptor] : streams) posix_spawn_file_actions_adddup2(&actions, descriptor, stream);
  pid_t process = 0;
  const int error = posix_spawnp(&process, arguments.front(), &actions, nullptr, arguments.data(), environment);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) return std::nullopt;
  if (error != 0) throw RunError(fmt::format("cannot start {}: {}", words.front(), std::strerror(error)));
  return process;
}

}  // namespace

std::array<int, 2> open_channel() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) throw RunError(std::strerror(errno));
  return ends;
}

std::optional<pid_t> start_process(const CommandLine& command, int channel) {
  return spawn(command, {{STDIN_FILENO, channel}, {STDOUT_FILENO, channel}, {STDERR_FILENO, channel}}, environ);
}

std::optional<pid_t> start_worker(const CommandLine& command, int channel, int descriptor) {
  return spawn(command, {{STDOUT_FILENO, STDERR_FILENO}, {descriptor, channel}}, environ);
}

int wait_for_process(pid_t process) {
  int status = 0;
  while (::waitpid(process, &status, 0) < 0) {
    if (errno != EINTR) throw RunError(fmt::format("lost track of process {}: {}", process, std::strerror(errno)));
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

std::optional<ProcessResult> run_process(const CommandLine& command, std::string_view withheld) {
  // A pipe, because Slurm takes a half-closed socket for a dead one, and writes no errors to it.
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw RunError(std::strerror(errno));
  const std::optional<pid_t> process =
      spawn(command, {{STDOUT_FILENO, ends[1]}, {STDERR_FILENO, ends[1]}}, environment_without(withheld).data());
  ::close(ends[1]);
  std::string output;
  std::array<char, 4096> block{};
  for (ssize_t count = 0; (count = ::read(ends[0], block.data(), block.size())) != 0;) {
    if (count > 0) output.append(block.data(), count);
    if (count < 0 && errno != EINTR) break;
  }
  ::close(ends[0]);
  if (!process) return std::nullopt;
  return ProcessResult{wait_for_process(*process), output};
}

std::filesystem::path own_program() { return std::filesystem::read_symlink("/proc/self/exe"); }

TemporaryFolder::TemporaryFolder() {
  std::string name = std::filesystem::temp_directory_path() / "attensim-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr)
    throw RunError(fmt::format("cannot create {}: {}", name, std::strerror(errno)));
  path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace attensim
