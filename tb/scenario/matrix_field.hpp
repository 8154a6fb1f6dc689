#pragma once

#include <attensim/control/linear_system.hpp>
#include <attensim/scenario/keys.hpp>

#include <filesystem>

namespace attensim {

/// Reads matrices in every form that a scenario may give them.
class MatrixReader {
 public:
  static constexpr Index any = -1;

  /// Files are relative to this folder. What has to be assumed about one is added to the warnings.
  explicit MatrixReader(std::filesystem::path folder, std::vector<std::string>* warnings = nullptr)
      : folder_(std::move(folder)), warnings_(warnings) {}

  void warn(const std::string& file, const std::string& assumption) const;

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  /// `shape` explains the expected size to the user. A vector may come as a row or a column.
  [[nodiscard]] Matrix matrix(const Field& field, Index rows, Index columns, std::string_view shape) const;
  [[nodiscard]] Matrix square(const Field& field) const;
  [[nodiscard]] Vector vector(const Field& field, Index size, std::string_view shape) const;
  /// One value that is not negative for all entries, or one for each.
  [[nodiscard]] Vector levels(const Field& field, Index size, std::string_view shape) const;
  /// A square matrix, its diagonal, or one value for all of that.
  [[nodiscard]] Matrix square_or_diagonal(const Field& field, Index size) const;

 private:
  /// The one reading of the field whose size fits.
  template <class Fits>
  Matrix fitting(const Field& field, const std::string& expected, Fits fits) const;

  std::filesystem::path folder_;
  std::vector<std::string>* warnings_;
};

namespace as {

/// For a size that is known when the key is declared.
Value matrix(Matrix& variable, const MatrixReader& reader, Index rows, Index columns, std::string_view shape);
/// For any other: `read` asks a MatrixReader.
Value matrix(Matrix& variable, std::function<Matrix(const Field&)> read);
/// It is not written while it is empty.
Value vector(Vector& variable, std::function<Vector(const Field&)> read);

}  // namespace as
}  // namespace attensim
