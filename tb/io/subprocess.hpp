#pragma once

#include <sys/types.h>

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Other programs are started from a list of words, never through a shell.
namespace attensim {

using CommandLine = std::vector<std::string>;

/// Two connected ends, to talk to a process through.
std::array<int, 2> open_channel();
/// `channel` becomes its standard input, output and error. Empty if the program is not installed.
std::optional<pid_t> start_process(const CommandLine& command, int channel);

/// `channel` becomes its `descriptor`, and all that it prints goes to our standard error.
std::optional<pid_t> start_worker(const CommandLine& command, int channel, int descriptor);

/// The exit status, or 128 plus the signal that ended it.
int wait_for_process(pid_t process);

struct ProcessResult {
  int status;
  std::string output;  ///< and error
};

/// The program gets no input, and none of the environment's variables whose names start with `withheld`, if that is
/// given. Empty if the program is not installed.
std::optional<ProcessResult> run_process(const CommandLine& command, std::string_view withheld = {});

std::filesystem::path own_program();

/// Removed with all its content when it goes out of scope.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace attensim
