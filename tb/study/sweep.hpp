#pragma once

#include <attensim/io/output_folder.hpp>
#include <attensim/study/process_pool.hpp>
#include <attensim/study/sweep_plan.hpp>

namespace attensim {

struct SweepOptions {
  int jobs = 0;  ///< runs at a time; 0 for all cores, or for as many as Slurm allows
  bool slurm = false;
  bool restart = false;  ///< discard what the folder holds, even from another plan
};

struct SweepTotals {
  std::size_t passed = 0;
  std::size_t warned = 0;  ///< of those that passed
  std::size_t failed = 0;
  std::size_t bad_input = 0;
  std::size_t unfinished = 0;
  std::size_t reused = 0;
};

/// Does the runs that the folder does not have yet, then writes results.csv and sweep.html.
SweepTotals run_sweep(const SweepPlan& plan, const std::filesystem::path& path, const SweepOptions& options);

struct Boundary {
  bool passes_somewhere;
  std::string answer;
};

/// Bisects PATH=LOW..HIGH for where the plan's runs stop all passing, and writes the same files for the values tried.
Boundary find_boundary(SweepPlan plan, const std::string& argument, const std::filesystem::path& path,
                       const SweepOptions& options);

/// Locks it, and refuses it if it holds another sweep. `search` is the argument of find_boundary(), if any.
OutputFolder open_sweep_folder(const SweepPlan& plan, const std::filesystem::path& path, bool restart,
                               const std::string& search = {});

/// `answer` heads the page, if there is one.
SweepTotals write_sweep_results(const SweepPlan& plan, const std::filesystem::path& csv,
                                const std::filesystem::path& page_file, const std::string& answer = {});

/// Empty for a run that passed.
std::string first_fault(const RunOutcome& outcome);

/// As a CSV cell that a spreadsheet will not take for a formula.
std::string csv_cell(std::string_view text);

/// Runs these as Slurm job arrays. `on_progress` gets how many of them have ended.
void run_on_slurm(const std::vector<std::size_t>& indices, const std::filesystem::path& folder, int jobs,
                  const std::function<void(std::size_t)>& on_progress);
/// Waits for an array that an earlier sweep of this folder left running.
void await_earlier_array(const std::filesystem::path& folder);
/// What one task of such an array does.
void run_slurm_task(const std::filesystem::path& folder, std::size_t task);

}  // namespace attensim
