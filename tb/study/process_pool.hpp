#pragma once

#include <attensim/run/run.hpp>

namespace attensim {

/// The cores that this process may use.
int usable_cores();

/// Calls work(index) for each index in a child process of its own, `jobs` at a time, as SystemC elaborates only once
/// in a process. Starts no more once interrupted. The children end with this process.
void run_in_processes(const std::vector<std::size_t>& indices, int jobs, const std::function<void(std::size_t)>& work,
                      const std::function<void()>& on_each_end);

/// How one of many runs ended, as its folder records it.
struct RunOutcome {
  enum class Kind { finished, bad_input, unfinished };
  Kind kind = Kind::unfinished;
  Json summary{};
  std::string error{};

  /// Designs and runs a scenario into a folder that it empties first. A failure goes on record and is not thrown.
  static void produce(const std::function<Scenario()>& scenario, const std::filesystem::path& folder, Traces traces,
                      DesignStore& store);
  static RunOutcome read(const std::filesystem::path& folder);
  /// Whether running it again would give the same.
  static bool is_final(const std::filesystem::path& folder);

  [[nodiscard]] bool passed() const { return kind == Kind::finished && summary["passed"] == true; }
};

}  // namespace attensim
