#include <attensim/io/errors.hpp>
#include <attensim/io/output_file.hpp>
#include <attensim/io/progress.hpp>
#include <attensim/io/quantity.hpp>
#include <attensim/io/subprocess.hpp>
#include <attensim/io/text.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/study/sweep.hpp>

#include <fmt/format.h>

#include <thread>

// One array runs at a time, so that a sweep holds no more than MaxArraySize of the cluster's jobs. Its tasks find their
// runs in a list in the folder, which every node must therefore see, as it must this program.
namespace attensim {
namespace {

constexpr const char* task_list = "slurm/runs.txt";
constexpr const char* job_file = "slurm/job.txt";

ProcessResult call_slurm(const CommandLine& command) {
  const std::optional<ProcessResult> result = run_process(command);
  if (!result)
    throw RunError(
        fmt::format("--slurm needs {}, which is not installed; on Debian it is in slurm-client", command.front()));
  return *result;
}

std::string ask_slurm(const CommandLine& command) {
  const ProcessResult result = call_slurm(command);
  if (result.status != 0) throw RunError(fmt::format("{} failed: {}", command.front(), trimmed(result.output)));
  return result.output;
}

std::size_t largest_array() {
  const std::string configuration = ask_slurm({"scontrol", "show", "config"});
  for (const std::string_view line : split(configuration, '\n')) {
    if (!line.starts_with("MaxArraySize")) continue;
    if (const std::int64_t size = parse_integer(line.substr(line.find('=') + 1)); size > 0) return size;
  }
  throw RunError("this Slurm has job arrays turned off: its MaxArraySize is 0");
}

/// Empty while the controller does not answer.
std::optional<std::size_t> tasks_left(const std::string& job) {
  const ProcessResult result = call_slurm({"squeue", "--noheader", "--array", "--format=%i", "--jobs", job});
  if (result.status == 0) return std::ranges::count(result.output, '\n');
  return result.output.find("Invalid job id") != std::string::npos ? std::optional<std::size_t>(0) : std::nullopt;
}

void await_array(const std::filesystem::path& folder, const std::function<void(std::size_t)>& on_left) {
  using namespace std::chrono_literals;
  constexpr int most_silences = 20;
  const std::string job = read_bytes(folder / job_file);
  const auto start = std::chrono::steady_clock::now();
  for (int silences = 0; !interrupted();) {
    const std::optional<std::size_t> left = tasks_left(job);
    if (left == 0U) {
      std::filesystem::remove(folder / job_file);
      return;
    }
    silences = left ? 0 : silences + 1;
    if (silences > most_silences)
      throw RunError(fmt::format("squeue does not answer about job {}. The same command resumes the sweep.", job));
    if (left) on_left(*left);
    // Ever less often, to spare a shared controller.
    const auto next = std::chrono::steady_clock::now() +
                      std::min<std::chrono::nanoseconds>(300ms + (std::chrono::steady_clock::now() - start) / 10, 10s);
    while (!interrupted() && std::chrono::steady_clock::now() < next) std::this_thread::sleep_for(50ms);
  }
  call_slurm({"scancel", job});
}

void submit_array(std::span<const std::size_t> indices, const std::filesystem::path& folder, int jobs) {
  const std::filesystem::path work = std::filesystem::absolute(folder) / "slurm";
  std::filesystem::create_directories(work);
  write_file(folder / task_list, fmt::format("{}", fmt::join(indices, "\n")));
  write_file(work / "task.sh", "#!/bin/sh\nexec \"$1\" slurm-task \"$2\" \"$SLURM_ARRAY_TASK_ID\"\n");
  const std::string answer =
      ask_slurm({"sbatch", "--parsable", "--job-name=attensim",
                 fmt::format("--array=0-{}{}", indices.size() - 1, jobs > 0 ? fmt::format("%{}", jobs) : ""), "--chdir",
                 work, "--output=log.txt", "--open-mode=append", work / "task.sh", own_program(), work.parent_path()});
  // Warnings may come first, and the cluster's name after a semicolon.
  write_file(folder / job_file, split(split(trimmed(answer), '\n').back(), ';').front());
}

}  // namespace

void await_earlier_array(const std::filesystem::path& folder) {
  if (!std::filesystem::exists(folder / job_file)) return;
  fmt::print(stderr, "note: waiting for Slurm job {}, which an earlier sweep of this folder started\n",
             read_bytes(folder / job_file));
  await_array(folder, [](std::size_t) {});
}

void run_on_slurm(const std::vector<std::size_t>& indices, const std::filesystem::path& folder, int jobs,
                  const std::function<void(std::size_t)>& on_progress) {
  if (indices.empty()) return;
  const std::size_t most = largest_array();
  for (std::size_t first = 0; first < indices.size() && !interrupted(); first += most) {
    const std::size_t count = std::min(most, indices.size() - first);
    submit_array(std::span(indices).subspan(first, count), folder, jobs);
    await_array(folder, [&](std::size_t left) { on_progress(first + count - std::min(left, count)); });
  }
}

void run_slurm_task(const std::filesystem::path& folder, std::size_t task) {
  const std::string list = read_bytes(folder / task_list);
  SweepPlan::load(folder).run(parse_integer(split(list, '\n').at(task)), folder);
}

}  // namespace attensim
