#include <attensim/bus/can_frame.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/dbc.hpp>
#include <attensim/scenario/field.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

namespace attensim {
namespace {

struct DbcToken {
  enum class Kind { word, string, mark };
  Kind kind;
  std::string_view text;
};

/// A keyword at the start of a line or after a semicolon, and all that follows it up to the next.
struct Statement {
  int line;
  std::vector<DbcToken> tokens{};

  [[nodiscard]] std::string_view at(std::size_t index) const {
    return index < tokens.size() ? tokens[index].text : std::string_view();
  }
  /// The kinds of its tokens after the keyword: w for a word, s for a string, and each mark as itself.
  [[nodiscard]] std::string shape() const {
    std::string kinds;
    for (const DbcToken& token : std::span(tokens).subspan(1)) {
      kinds += token.kind == DbcToken::Kind::mark ? token.text.front() : token.kind == DbcToken::Kind::word ? 'w' : 's';
    }
    return kinds;
  }
};

bool is_keyword(std::string_view word) {
  static const std::set<std::string_view> keywords{"VERSION",
                                                   "NS_",
                                                   "NS_DESC_",
                                                   "BS_",
                                                   "BU_",
                                                   "BO_",
                                                   "SG_",
                                                   "EV_",
                                                   "CM_",
                                                   "BA_",
                                                   "BA_DEF_",
                                                   "BA_DEF_DEF_",
                                                   "BA_REL_",
                                                   "BA_DEF_REL_",
                                                   "BA_DEF_DEF_REL_",
                                                   "BA_SGTYPE_",
                                                   "BA_DEF_SGTYPE_",
                                                   "BO_TX_BU_",
                                                   "BU_SG_REL_",
                                                   "BU_EV_REL_",
                                                   "BU_BO_REL_",
                                                   "CAT_",
                                                   "CAT_DEF_",
                                                   "FILTER",
                                                   "ENVVAR_DATA_",
                                                   "EV_DATA_",
                                                   "SGTYPE_",
                                                   "SGTYPE_VAL_",
                                                   "SG_MUL_VAL_",
                                                   "SIG_GROUP_",
                                                   "SIG_TYPE_REF_",
                                                   "SIG_VALTYPE_",
                                                   "SIGTYPE_VALTYPE_",
                                                   "VAL_",
                                                   "VAL_TABLE_"};
  return keywords.contains(word);
}

class DbcScanner {
 public:
  DbcScanner(std::string_view text, const std::string& file) : rest_(text), file_(file) {}

  /// Calls `take` for each statement.
  template <class Take>
  void scan(Take take) {
    Statement statement{0};
    bool ended = true;
    for (int last_line = 0; skip_blanks(); last_line = line_) {
      const int line = line_;
      const DbcToken token = next_token(statement.at(0));
      const bool keyword = token.kind == DbcToken::Kind::word && is_keyword(token.text);
      // Only messages and signals are bound to one line.
      if (ended || (line > last_line && (keyword || statement.at(0) == "BO_" || statement.at(0) == "SG_"))) {
        if (token.text == ";") continue;
        if (!keyword)
          throw InputError(file_, line, fmt::format("{} does not start any DBC statement", in_quotes(token.text)));
        if (!statement.tokens.empty()) take(statement);
        statement = {line};
      }
      ended = token.kind == DbcToken::Kind::mark && token.text == ";";
      if (!ended) statement.tokens.push_back(token);
    }
    if (!statement.tokens.empty()) take(statement);
  }

 private:
  std::string_view cut(std::size_t length) {
    const std::string_view piece = rest_.substr(0, length);
    line_ += static_cast<int>(std::ranges::count(piece, '\n'));
    rest_.remove_prefix(piece.size());
    return piece;
  }

  bool skip_blanks() {
    for (cut(rest_.find_first_not_of(" \t\n\x1A")); rest_.starts_with("//"); cut(rest_.find_first_not_of(" \t\n\x1A")))
      cut(rest_.find('\n'));
    return !rest_.empty();
  }

  DbcToken next_token(std::string_view keyword) {
    constexpr std::string_view marks = ":;,|@()[]";
    if (marks.find(rest_.front()) != std::string_view::npos) return {DbcToken::Kind::mark, cut(1)};
    if (rest_.front() != '"') return {DbcToken::Kind::word, cut(rest_.find_first_of(":;,|@()[]\" \t\n"))};

    std::size_t end = rest_.find('"', 1);
    // A backslash escapes a quote, unless it is the last letter of a comment, as in a Windows path.
    while (end != std::string_view::npos && rest_[end - 1] == '\\' && !rest_.substr(end).starts_with("\";\n"))
      end = rest_.find('"', end + 1);
    const bool may_span_lines = keyword == "CM_" || keyword.starts_with("VAL_") || keyword == "BA_";
    if (end == std::string_view::npos ||
        (!may_span_lines && rest_.substr(0, end).find('\n') != std::string_view::npos)) {
      throw InputError(file_, line_, "a quote is not closed");
    }
    // A missing quote would swallow the statements up to the next one.
    const std::string_view after = trimmed(rest_.substr(end + 1, 2));
    if (rest_.substr(0, end).find('\n') != std::string_view::npos && keyword != "VAL_" && keyword != "VAL_TABLE_" &&
        !after.empty() && after.front() != ';' && rest_[end + 1] != '\n') {
      throw InputError(file_, line_, "a quote is not closed");
    }
    return {DbcToken::Kind::string, cut(end + 1).substr(1, end - 1)};
  }

  std::string_view rest_;
  const std::string& file_;
  int line_ = 1;
};

class DbcReader {
 public:
  explicit DbcReader(const std::string& file) : file_(file) {}

  void take(const Statement& statement) {
    const std::string_view keyword = statement.at(0);
    if (statement.tokens.size() == 1 && lists_keywords_) return;
    lists_keywords_ = keyword == "NS_";
    try {
      if (keyword == "BO_") take_message(statement);
      if (keyword == "SG_") check_signal(statement);
      if (keyword == "BA_DEF_" && statement.at(1) == "BO_" && statement.at(3) == "ENUM") take_labels(statement);
      if (keyword == "BA_DEF_DEF_" || keyword == "BA_") take_attribute(statement);
    } catch (const ValueError& error) {
      throw InputError(file_, statement.line, fmt::format("{}: {}", keyword, error.what()));
    }
  }

  std::vector<DbcMessage> finish() {
    for (const auto& [raw_id, index] : by_raw_id_) {
      Message& message = messages_[index].message;
      message.fd = label(raw_id, "VFrameFormat").ends_with("_FD") || message.bytes > 8;
      message.bit_rate_switch = label(raw_id, "CANFD_BRS") != "0";
      if (const std::string_view cycle = value(raw_id, "GenMsgCycleTime"); !cycle.empty())
        message.timing.period = cycle_time(cycle);
      message.timing.deadline = message.timing.period;
    }
    return std::move(messages_);
  }

 private:
  static constexpr std::int64_t default_id = -1;

  static Nanoseconds cycle_time(std::string_view milliseconds) {
    parse_real(milliseconds);  // it must have no unit of its own
    return parse_time(std::string(milliseconds) + " ms");
  }

  void take_message(const Statement& statement) {
    if (const std::string shape = statement.shape(); shape != "ww:ww" && shape != "ww:w")
      throw ValueError("write it as 'BO_ ID NAME: BYTES SENDER'");
    const std::int64_t raw_id = parse_integer(statement.at(1));
    const std::int64_t bytes = parse_integer(statement.at(4));
    const std::string name(statement.at(2));
    // Vector's editor keeps signals that belong to no message in this one.
    if (name == "VECTOR__INDEPENDENT_SIG_MSG" || raw_id == 0xC000'0000) return;

    const std::int64_t id = raw_id & ~static_cast<std::int64_t>(Message::extended_flag);
    if (id < 0 || id > can::largest_extended_id) throw ValueError(fmt::format("{} is not a CAN identifier", raw_id));
    if (bytes < 0 || bytes > 65'535) throw ValueError(fmt::format("{} is not a length in bytes", bytes));
    if (const std::string fault = name_fault(name); !fault.empty()) throw ValueError(fault);
    if (const auto [first, is_new] = by_raw_id_.emplace(raw_id, messages_.size()); !is_new) {
      throw ValueError(fmt::format("identifier {:#x} is also on line {}", id, messages_[first->second].line));
    }
    if (!names_.insert(name).second) throw ValueError(fmt::format("the name {} is used twice", name));
    messages_.push_back({{.name = name,
                          .id = static_cast<std::uint32_t>(id),
                          .extended = raw_id > can::largest_standard_id,
                          .bytes = static_cast<int>(bytes),
                          .node = std::string(statement.at(5))},
                         statement.line});
  }

  static void check_signal(const Statement& statement) {
    const std::string shape = statement.shape();
    constexpr std::string_view layout = ":w|w@w(w,w)[w|w]s";
    if (shape.find(layout) != 1 && shape.find(layout) != 2) {
      throw ValueError("write it as 'SG_ NAME : START|BITS@ORDER (FACTOR,OFFSET) [MIN|MAX] \"UNIT\" RECEIVERS'");
    }
  }

  void take_labels(const Statement& statement) {
    for (const DbcToken& token : std::span(statement.tokens).subspan(4)) {
      if (token.kind == DbcToken::Kind::string) labels_[statement.at(2)].push_back(token.text);
    }
  }

  void take_attribute(const Statement& statement) {
    const std::string_view name = statement.at(1);
    if (name != "GenMsgCycleTime" && name != "VFrameFormat" && name != "CANFD_BRS") return;
    const bool is_default = statement.at(0) == "BA_DEF_DEF_";
    if (is_default ? statement.tokens.size() != 3 : statement.tokens.size() != 5 || statement.at(2) != "BO_") {
      throw ValueError(is_default ? fmt::format("write it as 'BA_DEF_DEF_ \"{}\" VALUE;'", name)
                                  : fmt::format("write it as 'BA_ \"{}\" BO_ ID VALUE;'", name));
    }
    const DbcToken& given = statement.tokens.back();
    if (name == "GenMsgCycleTime" && !given.text.empty()) cycle_time(given.text);
    if (name != "GenMsgCycleTime" && given.kind == DbcToken::Kind::word) parse_integer(given.text);
    values_[{is_default ? default_id : parse_integer(statement.at(3)), name}] = given;
  }

  [[nodiscard]] DbcToken attribute(std::int64_t raw_id, std::string_view name) const {
    for (const std::int64_t id : {raw_id, default_id}) {
      if (const auto entry = values_.find({id, name}); entry != values_.end()) return entry->second;
    }
    return {DbcToken::Kind::string, {}};
  }

  [[nodiscard]] std::string_view value(std::int64_t raw_id, std::string_view name) const {
    return attribute(raw_id, name).text;
  }

  /// An enumerated attribute is given by its label or by its position.
  std::string_view label(std::int64_t raw_id, std::string_view name) {
    const DbcToken given = attribute(raw_id, name);
    if (given.kind != DbcToken::Kind::word) return given.text;
    const std::int64_t position = parse_integer(given.text);
    if (position >= 0 && position < std::ssize(labels_[name])) return labels_[name][position];
    return name == "VFrameFormat" && (position == 14 || position == 15) ? "CAN_FD"
                                                                        : given.text;  // Vector's own numbering
  }

  const std::string& file_;
  bool lists_keywords_ = false;
  std::vector<DbcMessage> messages_;
  std::map<std::int64_t, std::size_t> by_raw_id_;
  std::set<std::string> names_;
  std::map<std::string_view, std::vector<std::string_view>> labels_;
  std::map<std::pair<std::int64_t, std::string_view>, DbcToken> values_;
};

}  // namespace

std::vector<DbcMessage> parse_dbc(std::string_view text, const std::string& file) {
  DbcReader reader(file);
  DbcScanner(text, file).scan([&](const Statement& statement) { reader.take(statement); });
  return reader.finish();
}

}  // namespace attensim
