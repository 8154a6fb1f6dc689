#include <attensim/io/errors.hpp>
#include <attensim/io/output_file.hpp>
#include <attensim/io/progress.hpp>
#include <attensim/io/quantity.hpp>
#include <attensim/io/subprocess.hpp>
#include <attensim/io/text.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/study/sweep.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <thread>

// One array runs at a time, so that a sweep holds no more than one array's worth of the cluster's jobs. Its tasks find
// their runs in a list in the folder, which every node must therefore see, as it must this program.
namespace attensim {
namespace {

constexpr const char* task_list = "slurm/runs.txt";
constexpr const char* job_file = "slurm/job.txt";

struct SlurmJob {
  std::string id;
  std::string cluster;  ///< empty for the local one

  /// From "4242" or "4242;cluster", as sbatch --parsable answers and the job file holds. Warnings may surround it.
  static std::optional<SlurmJob> find_in(std::string_view text) {
    for (const std::string_view line : split(text, '\n')) {
      const std::vector<std::string_view> parts = split(trimmed(line), ';');
      if (parts[0].empty() || parts[0].find_first_not_of("0123456789") != std::string_view::npos) continue;
      return SlurmJob{std::string(parts[0]), std::string(parts.size() > 1 ? parts[1] : "")};
    }
    return std::nullopt;
  }

  [[nodiscard]] std::string parsable() const { return cluster.empty() ? id : id + ";" + cluster; }
  [[nodiscard]] std::string name() const { return cluster.empty() ? id : id + " on " + cluster; }
};

CommandLine on_cluster(std::string_view cluster, CommandLine command) {
  if (!cluster.empty()) command.insert(command.begin() + 1, fmt::format("--clusters={}", cluster));
  return command;
}

ProcessResult call_slurm(const CommandLine& command, std::string_view withheld = {}) {
  const std::optional<ProcessResult> result = run_process(command, withheld);
  if (!result)
    throw RunError(
        fmt::format("--slurm needs {}, which is not installed; on Debian it is in slurm-client", command.front()));
  return *result;
}

std::string ask_slurm(const CommandLine& command, std::string_view withheld = {}) {
  const ProcessResult result = call_slurm(command, withheld);
  if (result.status != 0) throw RunError(fmt::format("{} failed: {}", command.front(), trimmed(result.output)));
  return result.output;
}

/// From the lines "key = value" of scontrol. Empty if the key is not there.
std::string_view setting_in(std::string_view configuration, std::string_view key) {
  for (const std::string_view line : split(configuration, '\n')) {
    const std::size_t sign = line.find('=');
    if (sign != std::string_view::npos && trimmed(line.substr(0, sign)) == key) return trimmed(line.substr(sign + 1));
  }
  return {};
}

std::size_t largest_array_on(std::string_view cluster) {
  // SLURM_CLUSTERS may name several, which scontrol refuses.
  const std::string configuration = ask_slurm(on_cluster(cluster, {"scontrol", "show", "config"}), "SLURM_CLUSTERS");
  const std::string_view size = setting_in(configuration, "MaxArraySize");
  std::int64_t most = size.empty() ? 0 : parse_integer(size);
  const std::string parameters = lowercase(setting_in(configuration, "SchedulerParameters"));
  for (const std::string_view parameter : split(parameters, ',')) {
    if (const std::string_view tasks = setting_in(parameter, "max_array_tasks"); !tasks.empty())
      most = std::min(most, parse_integer(tasks));
  }
  if (most <= 0) throw RunError("this Slurm has job arrays turned off: its MaxArraySize or max_array_tasks is 0");
  return most;
}

/// That fits whichever cluster sbatch chooses. The local one stands for "all".
std::size_t largest_array() {
  std::string_view clusters;
  for (const char* variable : {"SBATCH_CLUSTERS", "SLURM_CLUSTERS"}) {
    if (const char* value = std::getenv(variable)) clusters = value;
  }
  std::size_t most = std::numeric_limits<std::size_t>::max();
  for (const std::string_view cluster : split(clusters, ','))
    most = std::min(most, largest_array_on(cluster == "all" ? "" : cluster));
  return most;
}

struct QueueAnswer {
  std::optional<std::size_t> tasks_left;  ///< empty while the controller does not answer
  std::string text;
};

QueueAnswer ask_queue(const SlurmJob& job) {
  // The user's SQUEUE_* variables could hide tasks that still run, or list those that have ended.
  const ProcessResult result = call_slurm(
      on_cluster(job.cluster, {"squeue", "--noheader", "--array", "--format=%i", "--jobs", job.id}), "SQUEUE_");
  QueueAnswer answer{std::nullopt, result.output};
  if (result.status == 0) {
    // Warnings and the cluster's name come as lines too.
    const auto is_task = [&](std::string_view line) { return trimmed(line).starts_with(job.id); };
    answer.tasks_left = std::ranges::count_if(split(result.output, '\n'), is_task);
  } else if (result.output.find("Invalid job id") != std::string::npos) {
    answer.tasks_left = 0;
  }
  return answer;
}

void cancel(const SlurmJob& job) {
  const ProcessResult result = call_slurm(on_cluster(job.cluster, {"scancel", job.id}), "SCANCEL_");
  if (result.status != 0)
    fmt::print(stderr, "note: Slurm job {} was not cancelled: {}\n", job.name(), trimmed(result.output));
}

void await_array(const SlurmJob& job, const std::filesystem::path& folder,
                 const std::function<void(std::size_t)>& on_left) {
  using namespace std::chrono_literals;
  constexpr int most_silences = 20;
  const auto start = std::chrono::steady_clock::now();
  for (int silences = 0; !interrupted();) {
    const auto [left, text] = ask_queue(job);
    if (left == 0U) {
      std::filesystem::remove(folder / job_file);
      return;
    }
    silences = left ? 0 : silences + 1;
    if (silences > most_silences) {
      throw RunError(fmt::format("squeue does not answer about job {}: {}\nThe same command resumes the sweep.",
                                 job.name(), trimmed(text)));
    }
    if (left) on_left(*left);
    // Ever less often, to spare a shared controller.
    const auto next = std::chrono::steady_clock::now() +
                      std::min<std::chrono::nanoseconds>(300ms + (std::chrono::steady_clock::now() - start) / 10, 10s);
    while (!interrupted() && std::chrono::steady_clock::now() < next) std::this_thread::sleep_for(50ms);
  }
  cancel(job);
}

SlurmJob submit_array(std::span<const std::size_t> indices, const std::filesystem::path& folder, int jobs) {
  const std::filesystem::path work = std::filesystem::absolute(folder) / "slurm";
  std::filesystem::create_directories(work);
  write_file(folder / task_list, fmt::format("{}", fmt::join(indices, "\n")));
  write_file(work / "task.sh", "#!/bin/sh\nexec \"$1\" slurm-task \"$2\" \"$SLURM_ARRAY_TASK_ID\"\n");
  const std::string answer =
      ask_slurm({"sbatch", "--parsable", "--job-name=attensim",
                 fmt::format("--array=0-{}{}", indices.size() - 1, jobs > 0 ? fmt::format("%{}", jobs) : ""), "--chdir",
                 work, "--output=log.txt", "--open-mode=append", work / "task.sh", own_program(), work.parent_path()});
  const std::optional<SlurmJob> job = SlurmJob::find_in(answer);
  if (!job) throw RunError(fmt::format("sbatch named no job: {}", trimmed(answer)));
  write_file(folder / job_file, job->parsable());
  return *job;
}

}  // namespace

void await_earlier_array(const std::filesystem::path& folder) {
  if (!std::filesystem::exists(folder / job_file)) return;
  const std::optional<SlurmJob> job = SlurmJob::find_in(read_bytes(folder / job_file));
  if (!job) return;  // a power cut can leave the file empty
  fmt::print(stderr, "note: waiting for Slurm job {}, which an earlier sweep of this folder started\n", job->name());
  await_array(*job, folder, [](std::size_t) {});
}

void run_on_slurm(const std::vector<std::size_t>& indices, const std::filesystem::path& folder, int jobs,
                  const std::function<void(std::size_t)>& on_progress) {
  if (indices.empty()) return;
  const std::size_t most = largest_array();
  for (std::size_t first = 0; first < indices.size() && !interrupted(); first += most) {
    const std::size_t count = std::min(most, indices.size() - first);
    const SlurmJob job = submit_array(std::span(indices).subspan(first, count), folder, jobs);
    await_array(job, folder, [&](std::size_t left) { on_progress(first + count - std::min(left, count)); });
  }
}

void run_slurm_task(const std::filesystem::path& folder, std::size_t task) {
  const std::string list = read_bytes(folder / task_list);
  SweepPlan::load(folder).run(parse_integer(split(list, '\n').at(task)), folder);
}

}  // namespace attensim
