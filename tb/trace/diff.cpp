#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/trace/diff.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <deque>
#include <fstream>
#include <map>
#include <optional>
#include <set>

namespace attensim {
namespace {

namespace fs = std::filesystem;

struct Column {
  enum class Kind { source, instant, span, word };
  std::string_view name;
  Kind kind;
};

/// The columns that make up a trace's timing. The first instant says when the row's story starts.
std::vector<Column> timing_columns(const std::string& file) {
  using enum Column::Kind;
  if (file == "jobs.csv") {
    return {{"cpu", source},        {"task", source},      {"release_ns", instant}, {"deadline_ns", span},
            {"execution_ns", span}, {"start_ns", instant}, {"finish_ns", instant},  {"missed", word}};
  }
  if (file == "frames.csv") {
    return {{"bus", source},     {"message", source}, {"queued_ns", instant}, {"start_ns", instant},
            {"end_ns", instant}, {"id", word},        {"extended", word},     {"status", word}};
  }
  return {{"sample_ns", instant}, {"actuate_ns", instant}, {"interval_ns", span},
          {"compute_ns", span},   {"rate", word},          {"status", word}};
}

struct Row {
  std::int64_t line = 0;
  std::string source;
  std::vector<std::string> cells;
  std::vector<Nanoseconds> times;  ///< `never` for an empty cell or a word

  [[nodiscard]] Nanoseconds start() const {
    return *std::ranges::find_if(times, [](Nanoseconds time) { return time != never; });
  }
};

class TraceReader {
 public:
  TraceReader(const fs::path& path, const std::vector<Column>& columns) : path_(path), file_(path), columns_(columns) {
    if (!next_line()) fail("the file is empty or cannot be read");
    const std::vector<std::string_view> header = split(text_, ',');
    width_ = header.size();
    for (const Column& column : columns) {
      positions_.push_back(std::ranges::find(header, column.name) - header.begin());
      if (positions_.back() == width_) fail(fmt::format("the column {} is missing", column.name));
    }
  }

  std::optional<Row> next() {
    if (!next_line()) return std::nullopt;
    const std::vector<std::string_view> cells = split(text_, ',');
    if (cells.size() != width_) fail(fmt::format("this row has {} cells, and the header has {}", cells.size(), width_));
    Row row{line_, {}, {}, {}};
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const std::string_view cell = cells[positions_[i]];
      if (columns_[i].kind == Column::Kind::source) row.source.append(row.source.empty() ? "" : " ").append(cell);
      row.cells.emplace_back(cell);
      row.times.push_back(columns_[i].name.ends_with("_ns") ? time_in(cell) : never);
    }
    if (std::ranges::count(row.times, never) == std::ssize(row.times)) fail("this row has no time");
    return row;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", path_.string(), line_, cause));
  }

  bool next_line() {
    while (++line_, std::getline(file_, text_)) {
      if (text_.ends_with('\r')) text_.pop_back();  // as a checkout on Windows leaves it
      if (!text_.empty()) return true;
    }
    return false;
  }

  [[nodiscard]] Nanoseconds time_in(std::string_view cell) const {
    Nanoseconds time = never;
    const auto parsed = std::from_chars(cell.begin(), cell.end(), time);
    if (!cell.empty() && (parsed.ptr != cell.end() || time < 0 || time >= never))
      fail(in_quotes(cell) + " is not a time in nanoseconds");
    return time;
  }

  fs::path path_;
  std::ifstream file_;
  const std::vector<Column>& columns_;
  std::vector<std::size_t> positions_;
  std::size_t width_ = 0;
  std::string text_;
  std::int64_t line_ = 0;
};

struct Divergence {
  Nanoseconds time;
  std::string text;
};

/// Pairs the rows of one file in two runs by their source, so that a shift within the tolerance may reorder them.
class FileComparison {
 public:
  FileComparison(std::string file, Nanoseconds tolerance)
      : file_(std::move(file)), columns_(timing_columns(file_)), tolerance_(tolerance) {}

  std::optional<Divergence> run(const std::array<fs::path, 2>& folders, std::int64_t& rows) {
    std::array readers{TraceReader(folders[0] / file_, columns_), TraceReader(folders[1] / file_, columns_)};
    for (bool more = true; more;) {
      more = false;
      for (const std::size_t side : {0, 1}) {
        std::optional<Row> row = readers[side].next();
        if (!row) continue;
        more = true;
        rows += side == 0 ? 1 : 0;
        take(side, std::move(*row));
      }
    }
    for (auto& [name, stream] : streams_) {
      for (const std::size_t side : {0, 1}) {
        if (stream.diverged || stream.unpaired[side].empty()) continue;
        report(stream, stream.unpaired[side].front().start(),
               fmt::format("only the {} run has this row", side == 0 ? "first" : "second"));
      }
    }
    return first_;
  }

 private:
  struct Stream {
    std::array<std::deque<Row>, 2> unpaired;
    std::deque<Row> context;
    bool diverged = false;
  };

  void take(std::size_t side, Row row) {
    Stream& stream = streams_[row.source];
    if (stream.diverged) return;
    stream.unpaired[side].push_back(std::move(row));
    if (stream.unpaired[1 - side].empty()) return;
    compare_fronts(stream);
    if (stream.diverged) return;
    stream.context.push_back(std::move(stream.unpaired[0].front()));
    if (stream.context.size() > 3) stream.context.pop_front();
    for (auto& queue : stream.unpaired) queue.pop_front();
  }

  void compare_fronts(Stream& stream) {
    const Row& a = stream.unpaired[0].front();
    const Row& b = stream.unpaired[1].front();
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const bool timed = a.times[i] != never && b.times[i] != never;
      if (timed ? std::abs(a.times[i] - b.times[i]) <= tolerance_ : a.cells[i] == b.cells[i]) continue;
      std::string cause =
          fmt::format("{} is {} against {}", columns_[i].name, in_quotes(a.cells[i]), in_quotes(b.cells[i]));
      if (timed) cause += fmt::format(", {} apart", format_time(std::abs(a.times[i] - b.times[i])));
      report(stream, columns_[i].kind == Column::Kind::instant ? std::min(a.times[i], b.times[i]) : a.start(), cause);
    }
  }

  void report(Stream& stream, Nanoseconds time, const std::string& cause) {
    stream.diverged = true;
    if (first_ && first_->time <= time) return;
    std::vector<std::string_view> names;
    for (const Column& column : columns_) names.push_back(column.name);
    std::string text = fmt::format("{}: {}\n  {:>8}  {}\n", file_, cause, "line", fmt::join(names, ","));
    const auto show = [&](char mark, const Row& row) {
      text += fmt::format("{} {:>8}  {}\n", mark, row.line, fmt::join(row.cells, ","));
    };
    for (const Row& row : stream.context) show(' ', row);
    if (!stream.unpaired[0].empty()) show('<', stream.unpaired[0].front());
    if (!stream.unpaired[1].empty()) show('>', stream.unpaired[1].front());
    first_ = {time, text};
  }

  std::string file_;
  std::vector<Column> columns_;
  Nanoseconds tolerance_;
  std::map<std::string, Stream> streams_;
  std::optional<Divergence> first_;
};

std::set<std::string> timing_files(const fs::path& folder) {
  std::error_code error;
  if (!fs::is_directory(folder, error)) throw InputError(folder, 0, "there is no such folder");
  if (!fs::exists(folder / "summary.json"))
    throw InputError(folder, 0, "it has no summary.json, so it is an incomplete run or none at all");
  std::set<std::string> files;
  for (const auto& entry : fs::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    if (name == "jobs.csv" || name == "frames.csv" || name.ends_with(".executions.csv")) files.insert(name);
  }
  if (files.empty()) throw InputError(folder, 0, "it has no timing traces; run it again with --trace csv");
  return files;
}

}  // namespace

TraceComparison compare_traces(const fs::path& left, const fs::path& right, Nanoseconds tolerance) {
  const std::array folders{left, right};
  const std::array files{timing_files(left), timing_files(right)};
  for (const std::size_t side : {0, 1}) {
    for (const std::string& file : files[side]) {
      if (!files[1 - side].contains(file))
        return {false, fmt::format("The traces differ: only {} has {}\n", folders[side].string(), file)};
    }
  }
  std::optional<Divergence> first;
  std::int64_t rows = 0;
  for (const std::string& file : files[0]) {
    const std::optional<Divergence> divergence = FileComparison(file, tolerance).run(folders, rows);
    if (divergence && (!first || divergence->time < first->time)) first = divergence;
  }
  if (!first)
    return {true,
            fmt::format("The timing is the same: {} agree within {}\n", counted(rows, "row"), format_time(tolerance))};
  return {false, fmt::format("< {}\n> {}\nThe traces first differ at {}, in {}", left.string(), right.string(),
                             format_time(first->time), first->text)};
}

}  // namespace attensim
