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
  /// In Shift JIS, GBK and Big5, the second half of a letter can have the code of a backslash.
  DbcScanner(std::string_view text, const std::string& file, bool has_wide_letters)
      : rest_(text), file_(file), has_wide_letters_(has_wide_letters) {}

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
    const auto ends_the_line = [&] {
      const std::size_t mark = rest_.find_first_not_of(" \t", end + 1);
      const std::size_t next = rest_.find_first_not_of(" \t", mark + 1);
      return mark != std::string_view::npos && rest_[mark] == ';' &&
             (next == std::string_view::npos || rest_[next] == '\n');
    };
    // A backslash escapes a quote, unless it is the last letter of a comment, as in a Windows path.
    while (end != std::string_view::npos && rest_[end - 1] == '\\' && !ends_the_line() &&
           !(has_wide_letters_ && static_cast<unsigned char>(rest_[end - 2]) >= 0x80))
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
  bool has_wide_letters_;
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
      if (keyword == "BS_" && statement.tokens.size() > 2) bitrate_ = bitrate_of(statement.at(2));
      if (keyword == "SG_") check_signal(statement);
      if (keyword == "BA_DEF_" && statement.at(1) == "BO_" && statement.at(3) == "ENUM") take_labels(statement);
      if (keyword == "BA_DEF_DEF_" || keyword == "BA_") take_attribute(statement);
    } catch (const ValueError& error) {
      throw InputError(file_, statement.line, fmt::format("{}: {}", keyword, error.what()));
    }
  }

  Dbc finish() {
    for (std::size_t index = 0; index < messages_.size(); ++index) {
      DbcMessage& entry = messages_[index];
      apply_attributes(raw_ids_[index], entry);
      // One that is never sent stops nothing.
      if (!entry.fault.empty() && entry.message.timing.period > 0)
        throw InputError(file_, entry.line, "BO_: " + entry.fault);
    }
    const double bitrate = bitrate_of(value(network_id, "Baudrate"));
    return {std::move(messages_), bitrate > 0 ? bitrate : bitrate_, bitrate_of(value(network_id, "BaudrateCANFD"))};
  }

 private:
  static constexpr std::int64_t default_id = -1;
  static constexpr std::int64_t network_id = -2;

  /// No CAN bus is slower than 5 kbit/s, so a smaller number is in those.
  static double bitrate_of(std::string_view text) {
    const double number = text.empty() ? 0 : parse_real(text);
    if (number < 0 || number > 1e9) throw ValueError(fmt::format("{} is not a bit rate", in_quotes(text)));
    return number < 1 ? 0 : number < 5000 ? 1000 * number : number;
  }

  void apply_attributes(std::int64_t raw_id, DbcMessage& entry) {
    Message& message = entry.message;
    const std::string format = lowercase(label(raw_id, "VFrameFormat"));
    entry.is_j1939 = !format.ends_with("_fd") &&
                     (format.starts_with("j1939") || lowercase(value(network_id, "ProtocolType")).starts_with("j1939"));
    message.fd = format.ends_with("_fd") || (message.bytes > 8 && !entry.is_j1939);
    message.bit_rate_switch = label(raw_id, "CANFD_BRS") != "0";

    // Each maker has its own words, such as Event, spontaneous, EventPeriodic and cyclicAndSpontanWithDelay.
    const std::string type = lowercase(label(raw_id, "GenMsgSendType"));
    const auto says = [&](std::initializer_list<const char*> stems) {
      return std::ranges::any_of(stems, [&](const char* stem) { return type.find(stem) != std::string::npos; });
    };
    entry.is_triggered = says({"event", "spontan", "change", "write", "trigger", "request"});
    entry.minimum_gap = cycle_time(value(raw_id, "GenMsgDelayTime"));
    const bool has_cycle =
        !entry.is_triggered || says({"cycl", "period"}) || values_.contains({raw_id, "GenMsgCycleTime"});
    message.timing.deadline = message.timing.period = has_cycle ? cycle_time(value(raw_id, "GenMsgCycleTime")) : 0;
    message.timing.offset = cycle_time(value(raw_id, "GenMsgStartDelayTime"));
  }

  static Nanoseconds cycle_time(std::string_view milliseconds) {
    if (milliseconds.empty()) return 0;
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
    const auto [first, is_new] = by_raw_id_.emplace(raw_id, messages_.size());
    std::string fault = name_fault(name);
    if (!names_.insert(name).second) fault = fmt::format("the name {} is used twice", name);
    if (!is_new) fault = fmt::format("identifier {:#x} is also on line {}", id, messages_[first->second].line);
    if (bytes < 0 || bytes > 65'535) fault = fmt::format("{} is not a length in bytes", bytes);
    if (id < 0 || id > can::largest_extended_id) fault = fmt::format("{} is not a CAN identifier", raw_id);
    raw_ids_.push_back(raw_id < 0 ? std::numeric_limits<std::int64_t>::max() : raw_id);
    messages_.push_back({{.name = name,
                          .id = static_cast<std::uint32_t>(id & can::largest_extended_id),
                          .extended = raw_id > can::largest_standard_id,
                          .bytes = static_cast<int>(bytes),
                          .node = std::string(statement.at(5))},
                         statement.line,
                         fault});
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
    const auto is_among = [&](std::initializer_list<std::string_view> names) {
      return std::ranges::count(names, name) > 0;
    };
    const bool is_time = is_among({"GenMsgCycleTime", "GenMsgDelayTime", "GenMsgStartDelayTime"});
    const bool is_label = is_among({"VFrameFormat", "CANFD_BRS", "GenMsgSendType"});
    const bool is_default = statement.at(0) == "BA_DEF_DEF_";
    const DbcToken& given = statement.tokens.back();
    if (is_among({"Baudrate", "BaudrateCANFD", "ProtocolType"}) && statement.tokens.size() == 3) {
      if (name != "ProtocolType") bitrate_of(given.text);
      values_[{is_default ? default_id : network_id, name}] = given;
    }
    if (!is_time && !is_label) return;
    if (is_default ? statement.tokens.size() != 3 : statement.tokens.size() != 5 || statement.at(2) != "BO_") {
      // Some files give these to nodes or signals.
      if (is_among({"GenMsgDelayTime", "GenMsgStartDelayTime", "GenMsgSendType"})) return;
      throw ValueError(is_default ? fmt::format("write it as 'BA_DEF_DEF_ \"{}\" VALUE;'", name)
                                  : fmt::format("write it as 'BA_ \"{}\" BO_ ID VALUE;'", name));
    }
    if (is_time) cycle_time(given.text);
    if (is_label && given.kind == DbcToken::Kind::word) parse_integer(given.text);
    values_[{is_default ? default_id : std::max<std::int64_t>(parse_integer(statement.at(3)), 0), name}] = given;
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
    if (name != "VFrameFormat") return given.text;
    return position == 14 || position == 15 ? "CAN_FD"
           : position == 3                  ? "J1939PG"
                                            : given.text;  // Vector's own numbering
  }

  const std::string& file_;
  bool lists_keywords_ = false;
  double bitrate_ = 0;
  std::vector<DbcMessage> messages_;
  std::vector<std::int64_t> raw_ids_;  ///< of each
  std::map<std::int64_t, std::size_t> by_raw_id_;
  std::set<std::string> names_;
  std::map<std::string_view, std::vector<std::string_view>> labels_;
  std::map<std::pair<std::int64_t, std::string_view>, DbcToken> values_;
};

}  // namespace

Dbc parse_dbc(std::string_view text, const std::string& file) {
  const auto read = [&](bool has_wide_letters) {
    DbcReader reader(file);
    DbcScanner(text, file, has_wide_letters).scan([&](const Statement& statement) { reader.take(statement); });
    return reader.finish();
  };
  try {
    return read(false);
  } catch (const InputError&) {
    return read(true);
  }
}

}  // namespace attensim
