#include <attensim/io/text.hpp>
#include <attensim/scenario/matrix_field.hpp>
#include <attensim/scenario/matrix_file.hpp>
#include <attensim/scenario/values.hpp>
#include <attensim/scenario/write.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

/// Products of a few such numbers still fit in a double.
constexpr double largest_entry = 1e30;

/// YAML takes MATLAB's [0 1; -2 -3] for a list with odd items.
bool is_matlab_text(const std::vector<Field>& items) {
  return std::ranges::all_of(items, [](const Field& item) { return item.is(Node::Kind::scalar); }) &&
         std::ranges::any_of(items, [](const Field& item) {
           return trimmed(item.text()).find_first_of("; \n[") != std::string_view::npos;
         });
}

Matrix from_matlab_text(const Field& field) {
  std::string text;
  for (const Field& item : field.items()) text += (text.empty() ? "" : ",") + item.text();
  try {
    return parse_matlab_text(text);
  } catch (const ValueError& error) {
    field.fail(error.what());
  }
}

std::vector<double> read_row(const Field& row) {
  const std::vector<Field> entries = row.items();
  std::vector<double> values;
  if (is_matlab_text(entries)) {
    const Matrix parsed = from_matlab_text(row);
    if (parsed.rows() != 1) row.fail("expected one row");
    values.assign(parsed.data(), parsed.data() + parsed.size());
  } else {
    for (const Field& entry : entries) values.push_back(entry.real());
  }
  return values;
}

Matrix from_lists(const Field& field) {
  std::vector<std::vector<double>> rows;
  for (const Field& row : field.items()) {
    rows.push_back(read_row(row));
    if (rows.back().size() != rows.front().size())
      row.fail(fmt::format("this row has {} entries, and the first has {}", rows.back().size(), rows.front().size()));
  }
  if (rows.empty() || rows.front().empty()) field.fail("the matrix is empty");
  return matrix_from_rows(rows);
}

Json matrix_schema() {
  // Any text may be MATLAB's, whole or as the pieces that YAML cuts it into.
  return json_schema::either(json_schema::vector(json_schema::number_or_text()), MatrixFile::schema());
}

std::vector<Reading> readings_of(const Field& field, const std::filesystem::path& folder) {
  if (field.is(Node::Kind::map)) return MatrixFile(field, folder).readings();
  try {
    return {
        {field.is(Node::Kind::scalar) || is_matlab_text(field.items()) ? from_matlab_text(field) : from_lists(field)}};
  } catch (const ValueError& error) {
    field.fail(error.what());
  }
}

bool is_vector(const Matrix& matrix) { return std::min(matrix.rows(), matrix.cols()) == 1; }

}  // namespace

template <class Fits>
Matrix MatrixReader::fitting(const Field& field, const std::string& expected, Fits fits) const {
  std::vector<Reading> readings = readings_of(field, folder_);
  const Matrix first = readings.front().matrix;
  std::erase_if(readings, [&](const Reading& reading) { return !fits(reading.matrix); });
  if (!std::ranges::all_of(readings, &Reading::is_last_resort))
    std::erase_if(readings, [](const Reading& reading) { return reading.is_last_resort; });
  if (readings.empty())
    field.fail(fmt::format("its size is {} by {}, and must be {}", first.rows(), first.cols(), expected));
  if (readings.size() > 1) {
    field.fail(
        "the file's commas could separate columns or mark decimals; add 'decimal: point' or 'decimal: comma' beside "
        "'file'");
  }
  const auto& [found, assumption, is_last_resort] = readings.front();
  if (!assumption.empty()) warn(MatrixFile(field, folder_).file_name(), assumption);
  if (found.cwiseAbs().maxCoeff() > largest_entry)
    field.fail(fmt::format("an entry is larger than the limit of {}; rescale the model", largest_entry));
  return found;
}

void MatrixReader::warn(const std::string& file, const std::string& assumption) const {
  const std::string text = fmt::format("{}: {}", file, assumption);
  if (warnings_ != nullptr && std::ranges::count(*warnings_, text) == 0) warnings_->push_back(text);
}

Matrix MatrixReader::matrix(const Field& field, Index rows, Index columns, std::string_view shape) const {
  const auto has_size = [&](Index height, Index width) {
    return (rows == any || height == rows) && (columns == any || width == columns);
  };
  const auto size = [](Index count) { return count == any ? std::string("any") : std::to_string(count); };
  const Matrix found =
      fitting(field, fmt::format("{} by {}: {}", size(rows), size(columns), shape), [&](const Matrix& given) {
        return has_size(given.rows(), given.cols()) || (is_vector(given) && has_size(given.cols(), given.rows()));
      });
  return has_size(found.rows(), found.cols()) ? found : Matrix(found.transpose());
}

Matrix MatrixReader::square(const Field& field) const {
  return fitting(field, "square", [](const Matrix& given) { return given.rows() == given.cols(); });
}

Vector MatrixReader::vector(const Field& field, Index size, std::string_view shape) const {
  return matrix(field, size, 1, shape);
}

Vector MatrixReader::levels(const Field& field, Index size, std::string_view shape) const {
  const Matrix found =
      fitting(field, fmt::format("{} long: {}", size > 1 ? fmt::format("1 or {}", size) : "1", shape),
              [&](const Matrix& given) { return given.size() == 1 || (is_vector(given) && given.size() == size); });
  if (found.minCoeff() < 0) field.fail("must not be negative");
  return found.reshaped().replicate(size / found.size(), 1);
}

Matrix MatrixReader::square_or_diagonal(const Field& field, Index size) const {
  const Matrix found =
      fitting(field, fmt::format("{0} by {0}, or a diagonal of {0}, or one number", size), [&](const Matrix& given) {
        return given.size() == 1 ||
               (is_vector(given) ? given.size() == size : given.rows() == size && given.cols() == size);
      });
  return is_vector(found) ? Matrix(Vector(found.reshaped().replicate(size / found.size(), 1)).asDiagonal()) : found;
}

Value as::matrix(Matrix& variable, const MatrixReader& reader, Index rows, Index columns, std::string_view shape) {
  return matrix(variable, [=, &reader](const Field& field) { return reader.matrix(field, rows, columns, shape); });
}

Value as::matrix(Matrix& variable, std::function<Matrix(const Field&)> read) {
  return {[&variable, read = std::move(read)](const Field& field) { variable = read(field); },
          [&] { return matrix_json(variable); }, matrix_schema};
}

Value as::vector(Vector& variable, std::function<Vector(const Field&)> read) {
  return {[&variable, read = std::move(read)](const Field& field) { variable = read(field); },
          [&] { return variable.size() > 0 ? vector_json(variable) : Json(); }, matrix_schema};
}

}  // namespace attensim
