#include <attensim/io/quantity.hpp>
#include <attensim/io/text.hpp>
#include <attensim/matrix/formats.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

/// Without comments, and with continued lines joined.
std::string plain_code(std::string_view text) {
  std::string code;
  for (std::string_view line : split(text, '\n')) {
    line = line.substr(0, line.find('%'));
    // YAML may have folded the lines already, so what follows the dots is kept.
    code += replaced(line, "...", " ") + (trimmed(line).ends_with("...") ? "" : "\n");
  }
  return code;
}

}  // namespace

void check_matrix_size(std::uint64_t rows, std::uint64_t columns) {
  constexpr std::uint64_t most_entries = 1'000'000;
  if (rows == 0 || columns == 0) throw ValueError("the matrix is empty");
  if (rows > most_entries / columns)
    throw ValueError(fmt::format("a matrix of {} by {} exceeds the limit of {} entries", rows, columns, most_entries));
}

Matrix matrix_from_rows(const std::vector<std::vector<double>>& rows) {
  check_matrix_size(rows.size(), rows.empty() ? 0 : rows.front().size());
  Matrix matrix(rows.size(), rows.front().size());
  for (Index i = 0; i < matrix.rows(); ++i) {
    if (std::ssize(rows[i]) != matrix.cols())
      throw ValueError(
          fmt::format("row {} has {} entries, and the first has {}", i + 1, rows[i].size(), matrix.cols()));
    matrix.row(i) = Eigen::Map<const Vector>(rows[i].data(), matrix.cols());
  }
  return matrix;
}

Matrix parse_matlab_text(std::string_view text) {
  const std::string code = plain_code(plain_typography(text));
  std::string_view body =
      trimmed(std::string_view(code).substr(code.find('=') + 1));  // all of it, unless it is "A = ..."
  if (body.ends_with(';')) body = trimmed(body.substr(0, body.size() - 1));
  const bool transposed = body.ends_with("]'") || body.ends_with("].'");
  if (transposed) body = body.substr(0, body.rfind(']') + 1);
  if (body.starts_with('[') != body.ends_with(']'))
    throw ValueError(fmt::format("a bracket of {} is not matched", in_quotes(text)));
  if (body.starts_with('[')) body = body.substr(1, body.size() - 2);

  std::vector<std::vector<double>> rows;
  const std::string lines = replaced(replaced(body, "\t", " "), ";", "\n");
  for (const std::string_view line : split(lines, '\n')) {
    if (trimmed(line).empty()) continue;
    std::vector<double>& row = rows.emplace_back();
    for (const std::string_view piece : split(trimmed(line), ',')) {
      for (const std::string_view word : split(trimmed(piece), ' ')) {
        if (!word.empty()) row.push_back(parse_real(word));
      }
    }
    if (line.find(",,") != std::string_view::npos)
      throw ValueError(fmt::format("an entry is missing in row {}", rows.size()));
  }
  const Matrix matrix = matrix_from_rows(rows);
  return transposed ? Matrix(matrix.transpose()) : matrix;
}

}  // namespace attensim
