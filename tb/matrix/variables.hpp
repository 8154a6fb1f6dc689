#pragma once

#include <attensim/control/linear_system.hpp>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

// Files that hold several matrices by name. All of this throws ValueError.
namespace attensim {

/// A file's variables, a struct's fields, or the matrices of a model object.
struct Variables {
  std::vector<std::string> names;
  std::function<Matrix(const std::string& name)> read;
  bool is_model = false;                ///< its Ts and E surely belong to its A
  std::vector<std::string> left_out{};  ///< what a model has that no matrix shows

  /// The first of these that it has.
  [[nodiscard]] std::optional<std::string> find(std::initializer_list<std::string_view> wanted) const;
};

/// One step of a name such as results.plants(2).
struct NameStep {
  std::string name;
  std::optional<std::size_t> index;  ///< from 0

  /// Which of so many elements it stands for.
  [[nodiscard]] std::size_t element_of(std::size_t count) const;
};

std::vector<NameStep> parse_steps(std::string_view name);

/// Versions 4, 5 and 7.3. `scope` names a struct or an object, or is empty for the file itself.
Variables open_mat(const std::filesystem::path& path, std::string_view scope);

Variables parse_npz(std::string bytes);

}  // namespace attensim
