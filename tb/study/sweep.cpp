#include <attensim/io/errors.hpp>
#include <attensim/io/output_file.hpp>
#include <attensim/io/output_folder.hpp>
#include <attensim/io/progress.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/study/process_pool.hpp>
#include <attensim/study/sweep.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

namespace attensim {
namespace {

/// Until this process ends, however it does. A file system without locks goes without.
void lock_folder(const std::filesystem::path& folder) {
  const int descriptor = ::open((folder / ".lock").c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor >= 0 && ::lockf(descriptor, F_TLOCK, 0) != 0 && (errno == EACCES || errno == EAGAIN)) {
    throw InputError(folder, 0, "another sweep is at work in this folder");
  }
}

}  // namespace

OutputFolder open_sweep_folder(const SweepPlan& plan, const std::filesystem::path& path, bool restart,
                               const std::string& search) {
  Json described = plan.checked_json();
  if (!search.empty()) described["find"] = search;
  const std::string wanted = format_json(described);
  OutputFolder::require_usable(path, "sweep");
  const std::filesystem::path plan_file = path / SweepPlan::file_name;
  const bool started = std::filesystem::exists(plan_file);
  if (started) lock_folder(path);
  if (started && !restart && read_bytes(plan_file) != wanted) {
    throw InputError(path, 0,
                     "it holds a sweep of a different scenario or grid, whose runs cannot be reused; give -o another "
                     "folder, or add --restart to discard them");
  }
  await_earlier_array(path);

  // The plan stays off the manifest, so that reopening the folder clears only the results.
  OutputFolder folder(path, "sweep");
  if (!started) lock_folder(path);
  if (restart || !started) {
    std::filesystem::remove_all(path / "runs");
    write_file(plan_file, wanted);
  }
  return folder;
}

SweepTotals run_sweep(const SweepPlan& plan, const std::filesystem::path& path, const SweepOptions& options) {
  OutputFolder folder = open_sweep_folder(plan, path, options.restart);
  std::vector<std::size_t> pending;
  for (std::size_t index = 0; index < plan.size(); ++index) {
    if (!RunOutcome::is_final(path / SweepPlan::folder_at(index))) pending.push_back(index);
  }
  const std::size_t reused = plan.size() - pending.size();

  {
    const SharedDesigns designs(path);
    ProgressBar bar;
    const auto show = [&](std::size_t ended) {
      bar.show(static_cast<double>(reused + ended) / static_cast<double>(plan.size()),
               fmt::format("{} of {} runs", reused + ended, plan.size()));
    };
    catch_interrupts();
    if (options.slurm) {
      run_on_slurm(pending, path, options.jobs, show);
    } else {
      std::size_t ended = 0;
      run_in_processes(
          pending, options.jobs > 0 ? options.jobs : usable_cores(), [&](std::size_t index) { plan.run(index, path); },
          [&] { show(++ended); });
    }
  }
  if (interrupted())
    throw RunError(
        fmt::format("interrupted\nThe sweep in {} is incomplete. The same command resumes it.", path.string()));

  SweepTotals totals = write_sweep_results(plan, folder.add("results.csv"), folder.add("sweep.html"));
  totals.reused = reused;
  return totals;
}

}  // namespace attensim
