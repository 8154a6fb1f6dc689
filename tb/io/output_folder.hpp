#pragma once

#include <filesystem>
#include <string>

namespace attensim {

/// A folder that a command fills. A hidden manifest names the command and lists its files, so that a later command of
/// the same kind replaces those and nothing else.
class OutputFolder {
 public:
  /// Throws InputError, and touches nothing, unless the folder is absent, empty or of this kind.
  static void require_usable(const std::filesystem::path& path, const std::string& kind);

  /// Removes the files that an earlier command left.
  OutputFolder(std::filesystem::path path, const std::string& kind);

  /// The path for a new file, which is put on the manifest first.
  std::filesystem::path add(const std::string& name);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace attensim
