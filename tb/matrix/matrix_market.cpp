#include <attensim/io/quantity.hpp>
#include <attensim/io/text.hpp>
#include <attensim/matrix/formats.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

std::vector<std::string> words_of(std::string_view line) {
  const std::string spaced = replaced(line, "\t", " ");
  std::vector<std::string> words;
  for (const std::string_view word : split(spaced, ' ')) {
    if (!word.empty()) words.emplace_back(word);
  }
  return words;
}

class MarketReader {
 public:
  explicit MarketReader(std::string_view banner) {
    const std::vector<std::string> words = words_of(lowercase(banner));
    const auto is_among = [&](std::size_t place, std::initializer_list<std::string_view> choices) {
      return words.size() == 5 && std::ranges::count(choices, words[place]) > 0;
    };
    if (!is_among(1, {"matrix"}) || !is_among(2, {"coordinate", "array"}) ||
        !is_among(3, {"real", "double", "integer"}) || !is_among(4, {"general", "symmetric", "skew-symmetric"}))
      throw ValueError("of Matrix Market's kinds, only real and integer matrices are read");
    is_sparse_ = words[2] == "coordinate";
    mirror_ = words[4] == "general" ? 0 : words[4] == "symmetric" ? 1 : -1;
  }

  void take(const std::vector<std::string>& words) {
    const std::size_t expected = is_sparse_ ? 3 : matrix_.size() == 0 ? 2 : 1;
    if (words.size() != expected)
      throw ValueError(fmt::format("expected {}", counted(static_cast<std::int64_t>(expected), "number")));
    if (matrix_.size() == 0) return take_size(words);
    if (left_-- == 0) throw ValueError("there are more entries than the file states");
    if (is_sparse_) std::tie(row_, column_) = std::pair(parse_integer(words[0]), parse_integer(words[1]));
    if (row_ < 1 || row_ > matrix_.rows() || column_ < 1 || column_ > matrix_.cols())
      throw ValueError("the entry lies outside the matrix");
    const double value = parse_real(words.back());
    matrix_(row_ - 1, column_ - 1) += value;
    if (mirror_ != 0 && row_ != column_) matrix_(column_ - 1, row_ - 1) += mirror_ * value;
    if (++row_ > matrix_.rows()) row_ = first_row_of(++column_);
  }

  Matrix finish() {
    if (matrix_.size() == 0 || left_ > 0) throw ValueError("the file is cut short");
    if (!matrix_.allFinite()) throw ValueError("an entry is not a finite number");
    return matrix_;
  }

 private:
  /// A matrix with a symmetry has only what lies below its diagonal.
  [[nodiscard]] Index first_row_of(Index column) const { return mirror_ == 0 ? 1 : mirror_ > 0 ? column : column + 1; }

  void take_size(const std::vector<std::string>& words) {
    const Index rows = parse_integer(words[0]);
    const Index columns = parse_integer(words[1]);
    check_matrix_size(std::max<Index>(rows, 0), std::max<Index>(columns, 0));
    if (mirror_ != 0 && rows != columns) throw ValueError("a symmetric matrix must be square");
    matrix_.setZero(rows, columns);
    left_ = is_sparse_     ? std::max<Index>(parse_integer(words[2]), 0)
            : mirror_ == 0 ? rows * columns
                           : rows * (rows + mirror_) / 2;
    row_ = first_row_of(column_);
  }

  bool is_sparse_;
  int mirror_;
  Matrix matrix_;
  Index left_ = 0;
  Index row_ = 1;
  Index column_ = 1;
};

}  // namespace

Matrix parse_matrix_market(std::string_view text) {
  const std::vector<std::string_view> lines = split(text, '\n');
  MarketReader reader(lines.front());
  for (std::size_t k = 1; k < lines.size(); ++k) try {
      if (!trimmed(lines[k]).empty() && !lines[k].starts_with('%')) reader.take(words_of(lines[k]));
    } catch (const ValueError& error) {
      throw ValueError(fmt::format("line {}: {}", k + 1, error.what()));
    }
  return reader.finish();
}

}  // namespace attensim
