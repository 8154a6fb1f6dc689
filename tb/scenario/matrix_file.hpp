#pragma once

#include <attensim/matrix/formats.hpp>
#include <attensim/matrix/variables.hpp>
#include <attensim/scenario/keys.hpp>

namespace attensim {

class MatrixReader;

/// One way to take what a scenario gives as a matrix.
struct Reading {
  Matrix matrix;
  std::string assumption{};  ///< what the user should be told if it is taken
  bool is_last_resort = false;
};

/// A value such as {file: plant.mat, name: sys.A}. Every failure is an InputError at that field.
class MatrixFile {
 public:
  static Json schema();

  MatrixFile(Field field, const std::filesystem::path& folder);

  [[nodiscard]] std::vector<Reading> readings() const;
  /// The variables that stand beside it, if it is one of a MAT or NPZ file.
  [[nodiscard]] std::optional<Variables> neighbours() const;
  /// Its own name among those.
  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::string file_name() const { return path_.filename(); }

  /// Turns a ValueError into a failure at the field.
  template <class Work>
  auto checked(Work work) const try {
    return work();
  } catch (const ValueError& error) {
    fail(error.what());
  }

 private:
  struct Source {
    std::string file;
    std::optional<std::string> variable;
    DecimalMark mark = DecimalMark::unknown;
  };

  static Keys keys_of(Source& source);
  [[noreturn]] void fail(const std::string& cause) const;
  [[nodiscard]] Reading variable_among(const Variables& variables) const;
  [[nodiscard]] std::vector<Reading> text_readings() const;

  Field field_;
  Source source_;
  std::filesystem::path path_;
};

/// Empty for a file that holds one matrix. Throws ValueError.
std::optional<Variables> open_variables(const std::filesystem::path& path, std::string_view scope);

/// Gives each plant that has a `file` the keys for the matrices that it finds there, unless it has them.
void expand_plant_files(Node& root, const MatrixReader& reader);

}  // namespace attensim
