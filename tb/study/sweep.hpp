#pragma once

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

SweepTotals write_sweep_results(const SweepPlan& plan, const std::filesystem::path& csv,
                                const std::filesystem::path& page_file);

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
