#include <attensim/io/quantity.hpp>
#include <attensim/io/text.hpp>
#include <attensim/matrix/formats.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace attensim {
namespace {

struct TextLine {
  int number;
  std::string_view text;
};

struct CellLine {
  int number;
  std::vector<std::string> cells;
};

/// A separator of ' ' stands for any run of blanks. Empty cells at the end are dropped.
std::vector<std::string> split_cells(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char letter : line) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (quoted || letter != separator) {
      cells.back() += letter;
    } else if (separator != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = plain_typography(cell);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Anything that starts like a number is data, so that a slip in it is an error and not a header.
bool looks_numeric(std::string_view cell) {
  const std::size_t start = cell.find_first_not_of("+-.,");
  if (start == std::string_view::npos) return false;
  const std::string word = lowercase(cell.substr(start));
  return std::isdigit(static_cast<unsigned char>(word.front())) != 0 || word == "nan" || word == "inf";
}

/// The header of a table that pandas wrote with its default labels.
bool counts_columns(const std::vector<std::string>& cells) {
  for (std::size_t i = 1; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(i - 1)) return false;
  }
  return cells.size() > 1 && cells.front().empty();
}

/// Without titles, headers and row labels.
std::vector<CellLine> data_lines(const std::vector<TextLine>& lines, char separator) {
  std::vector<CellLine> data;
  bool has_index = false;
  for (const auto& [number, text] : lines) {
    std::vector<std::string> cells = split_cells(text, separator);
    if (cells.empty()) continue;
    const bool is_title = separator == ' ' && std::ranges::count_if(cells, looks_numeric) < std::ssize(cells) - 1;
    if (data.empty() &&
        (is_title || std::ranges::none_of(cells, looks_numeric) || (!has_index && counts_columns(cells)))) {
      has_index = cells.front().empty();
    } else {
      data.push_back({number, std::move(cells)});
    }
  }
  const auto is_label = [](const CellLine& line) {
    return !looks_numeric(line.cells.front()) && line.cells.size() > 1;
  };
  if (!data.empty() && (has_index || std::ranges::all_of(data, is_label))) {
    for (CellLine& line : data) line.cells.erase(line.cells.begin());
  }
  return data;
}

Matrix read_table(const std::vector<TextLine>& lines, char separator, DecimalMark mark) {
  const std::vector<CellLine> data = data_lines(lines, separator);
  if (data.empty()) throw ValueError("it has no row of numbers");
  const auto has = [&](char sign) {
    return std::ranges::any_of(data, [&](const CellLine& line) {
      return std::ranges::any_of(line.cells,
                                 [&](const std::string& cell) { return cell.find(sign) != std::string::npos; });
    });
  };
  const bool commas = mark == DecimalMark::comma || (mark == DecimalMark::unknown && has(','));
  if (commas && has('.'))
    throw ValueError("its numbers have both points and commas; use one decimal mark, and no separator for thousands");

  std::vector<std::vector<double>> rows;
  for (const CellLine& line : data) {
    try {
      if (line.cells.size() != data.front().cells.size())
        throw ValueError(fmt::format("it has {}, and line {} has {}", counted(std::ssize(line.cells), "cell"),
                                     data.front().number, data.front().cells.size()));
      std::vector<double>& row = rows.emplace_back();
      for (const std::string& cell : line.cells) row.push_back(parse_real(commas ? replaced(cell, ",", ".") : cell));
    } catch (const ValueError& error) {
      throw ValueError(fmt::format("line {}: {}", line.number, error.what()));
    }
  }
  return matrix_from_rows(rows);
}

/// A spreadsheet's error values, such as #DIV/0! and #N/A, start the same way, and their row must not vanish.
bool is_comment(std::string_view line) {
  const std::string_view cell = line.substr(0, line.find_first_of(",;\t "));
  const bool is_error_value = cell.ends_with('!') || cell.ends_with('?') || cell == "#N/A" || cell == "#NV";
  return line.starts_with('%') || (line.starts_with('#') && !is_error_value);
}

/// Whether the lines could be one column with decimal commas. No program writes 1.0 as "1,0" but as "1" or "1,00".
bool could_be_one_column(const std::vector<TextLine>& lines) {
  return std::ranges::none_of(lines, [](const TextLine& line) {
    return line.text.ends_with(",0") || line.text.find(", ") != std::string_view::npos;
  });
}

}  // namespace

bool commas_may_group_thousands(std::string_view text) {
  bool has_one = false;
  for (const std::string_view line : split(text, '\n')) {
    for (const std::string& cell : split_cells(line, ',')) {
      const std::size_t comma = cell.find(',');
      if (comma == std::string::npos || !looks_numeric(cell)) continue;
      const std::size_t first = cell.find_first_not_of("+-");
      if (comma + 4 != cell.size() || comma == first || comma > first + 3 || cell[first] == '0') return false;
      has_one = true;
    }
  }
  return has_one;
}

std::vector<Matrix> parse_csv_matrix(std::string_view text, DecimalMark mark) {
  std::vector<TextLine> lines;
  int number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    const std::string_view content = trimmed(line);
    if (!content.empty() && !is_comment(content) && !content.starts_with("sep=")) lines.push_back({number, line});
  }
  if (lines.empty()) throw ValueError("it has no row of numbers");

  // The last line is data, while the first may be a title with any punctuation.
  const auto last = std::find_if(lines.rbegin(), lines.rend() - 1, [](const TextLine& line) {
    return line.text.find_first_of("0123456789") != std::string_view::npos;
  });
  for (const char separator : {';', '\t', '|'}) {
    if (trimmed(last->text).find(separator) != std::string_view::npos) return {read_table(lines, separator, mark)};
  }
  if (mark == DecimalMark::comma ||
      std::ranges::none_of(lines, [](const TextLine& line) { return line.text.find(',') != std::string_view::npos; })) {
    return {read_table(lines, ' ', mark)};
  }

  std::vector<Matrix> readings;
  std::string first_fault;
  for (const char separator : {',', ' '}) {
    if (separator == ' ' && (mark == DecimalMark::point || (!readings.empty() && !could_be_one_column(lines)))) break;
    try {
      Matrix reading = read_table(lines, separator, mark);
      if (readings.empty() || reading.size() != readings.front().size()) readings.push_back(std::move(reading));
    } catch (const ValueError& error) {
      if (first_fault.empty()) first_fault = error.what();
    }
  }
  if (readings.empty()) throw ValueError(first_fault);
  return readings;
}

}  // namespace attensim
