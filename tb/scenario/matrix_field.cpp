#include <attensim/scenario/matrix_field.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

/// Products of a few such numbers still fit in a double.
constexpr double largest_entry = 1e30;

Matrix matrix_from_lists(const Field& field) {
  const std::vector<Field> rows = field.items();
  if (rows.empty()) field.fail("the matrix is empty");
  const auto columns = std::ssize(rows.front().items());
  if (columns == 0) rows.front().fail("the row is empty");
  for (const Field& row : rows) {
    const auto size = std::ssize(row.items());
    if (size != columns) row.fail(fmt::format("this row has {} entries, and the first has {}", size, columns));
  }
  Matrix matrix(rows.size(), columns);
  for (Index i = 0; i < matrix.rows(); ++i) {
    const std::vector<Field> entries = rows[i].items();
    for (Index j = 0; j < columns; ++j) matrix(i, j) = entries[j].real();
  }
  return matrix;
}

}  // namespace

Matrix MatrixReader::as_given(const Field& field) const {
  Matrix matrix = matrix_from_lists(field);
  if (matrix.cwiseAbs().maxCoeff() > largest_entry)
    field.fail(fmt::format("an entry is larger than the limit of {}; rescale the model", largest_entry));
  return matrix;
}

Matrix MatrixReader::matrix(const Field& field, Index rows, Index columns, std::string_view shape) const {
  const auto fits = [&](Index height, Index width) {
    return (rows == any || height == rows) && (columns == any || width == columns);
  };
  Matrix matrix = as_given(field);
  if (fits(matrix.rows(), matrix.cols())) return matrix;
  if (std::min(matrix.rows(), matrix.cols()) == 1 && fits(matrix.cols(), matrix.rows())) return matrix.transpose();
  const auto size = [](Index count) { return count == any ? std::string("any") : std::to_string(count); };
  field.fail(fmt::format("its size is {} by {}, and must be {} by {}: {}", matrix.rows(), matrix.cols(), size(rows),
                         size(columns), shape));
}

Vector MatrixReader::vector(const Field& field, Index size, std::string_view shape) const {
  return matrix(field, size, 1, shape);
}

Vector MatrixReader::levels(const Field& field, Index size, std::string_view shape) const {
  const Matrix given = as_given(field);
  Vector values = given.size() == 1 ? Vector::Constant(size, given(0, 0)) : vector(field, size, shape);
  if (values.minCoeff() < 0) field.fail("must not be negative");
  return values;
}

}  // namespace attensim
