#pragma once

#include <attensim/run/run.hpp>

namespace attensim {

struct Axis {
  std::string path;
  std::vector<std::string> values;

  /// From PATH=V1,V2,... A comma inside brackets or quotes belongs to its value, and 1..20 is those whole numbers.
  static Axis parse(const std::string& argument);
};

/// All that a sweep's runs depend on. It is stored in the folder, where Slurm's tasks and a resumed sweep find it.
struct SweepPlan {
  std::filesystem::path scenario_path;  ///< absolute
  std::string scenario_text;
  std::vector<std::string> overrides;
  std::vector<Axis> axes;
  std::string traces;

  /// The last axis changes fastest.
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::vector<std::string> values_at(std::size_t index) const;
  /// All but the seed, unless that is the only one.
  [[nodiscard]] std::vector<std::size_t> unpooled_axes() const;
  [[nodiscard]] Scenario scenario_at(std::size_t index) const;
  /// Relative to the sweep's folder.
  [[nodiscard]] static std::string folder_at(std::size_t index);
  void run(std::size_t index, const std::filesystem::path& sweep_folder) const;

  /// Throws InputError if the grid is too large, or if the fault lies in the scenario or a path rather than in some
  /// values. The result has a fingerprint of the files that the scenario reads.
  [[nodiscard]] Json checked_json() const;
  static SweepPlan load(const std::filesystem::path& sweep_folder);

  static constexpr const char* file_name = "sweep.json";
};

}  // namespace attensim
