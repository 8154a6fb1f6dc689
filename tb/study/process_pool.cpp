#include <attensim/io/errors.hpp>
#include <attensim/io/output_file.hpp>
#include <attensim/io/progress.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/study/process_pool.hpp>

#include <fmt/format.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

namespace attensim {
namespace {

constexpr const char* bad_input_file = "bad_input.txt";
constexpr const char* error_file = "error.txt";

[[noreturn]] void work_as_child(pid_t parent, const std::function<void(std::size_t)>& work, std::size_t index) {
  // An orphan would go on writing where a resumed study is about to.
  if (::prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || ::getppid() != parent) ::_exit(1);
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, SIG_DFL);
  try {
    work(index);
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
  }
  ::_exit(0);
}

}  // namespace

int usable_cores() {
  cpu_set_t cores;
  return ::sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

void run_in_processes(const std::vector<std::size_t>& indices, int jobs, const std::function<void(std::size_t)>& work,
                      const std::function<void()>& on_each_end) {
  const pid_t parent = ::getpid();
  std::fflush(nullptr);
  int running = 0;
  for (auto next = indices.begin(); !interrupted() && (next != indices.end() || running > 0);) {
    if (next != indices.end() && running < jobs) {
      const pid_t child = ::fork();
      if (child == 0) work_as_child(parent, work, *next);
      if (child < 0) throw RunError(fmt::format("cannot start a process: {}", std::strerror(errno)));
      ++next;
      ++running;
    } else if (::wait(nullptr) > 0) {
      --running;
      on_each_end();
    }
  }
}

void RunOutcome::produce(const std::function<Scenario()>& scenario, const std::filesystem::path& folder, Traces traces,
                         DesignStore& store) {
  std::filesystem::remove_all(folder);
  try {
    run_to_folder(design_system(scenario(), store), folder, traces);
  } catch (const std::exception& error) {
    std::filesystem::create_directories(folder);
    write_file(folder / (dynamic_cast<const InputError*>(&error) != nullptr ? bad_input_file : error_file),
               error.what());
  }
}

bool RunOutcome::is_final(const std::filesystem::path& folder) { return read(folder).kind != Kind::unfinished; }

RunOutcome RunOutcome::read(const std::filesystem::path& folder) {
  if (std::filesystem::exists(folder / "summary.json")) {
    Json summary = Json::parse(read_bytes(folder / "summary.json"), nullptr, false);
    if (summary.is_object()) return {Kind::finished, std::move(summary)};  // a power cut can leave it empty
  }
  if (std::filesystem::exists(folder / bad_input_file))
    return {Kind::bad_input, {}, read_bytes(folder / bad_input_file)};
  return {Kind::unfinished,
          {},
          std::filesystem::exists(folder / error_file) ? read_bytes(folder / error_file)
                                                       : "the run was stopped before it finished"};
}

}  // namespace attensim
