#include <attensim/bus/can_frame.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/quantity.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/candump.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <map>
#include <set>

namespace attensim {
namespace {

constexpr std::size_t most_logged_messages = 5000;

std::optional<std::uint64_t> whole_number(std::string_view digits, int base) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, base);
  return error == std::errc{} && end == digits.end() ? std::optional(value) : std::nullopt;
}

/// Seconds since 1970 have more digits than a double.
Nanoseconds parse_stamp(std::string_view word) {
  if (word.size() > 2 && word.front() == '(' && word.back() == ')') {
    const std::vector<std::string_view> parts = split(word.substr(1, word.size() - 2), '.');
    const auto seconds = whole_number(parts.front(), 10);
    const auto fraction = whole_number(fmt::format("{:0<9.9}", parts.size() > 1 ? parts[1] : ""), 10);
    if (parts.size() <= 2 && seconds && fraction && *seconds < 9'000'000'000)
      return static_cast<Nanoseconds>(*seconds * second + *fraction);
  }
  throw ValueError(fmt::format("{} is no time stamp, such as (1631416514.717133)", in_quotes(word)));
}

struct LoggedFrame {
  Nanoseconds time = 0;
  Message message{};
  std::vector<std::uint8_t> data{};
  bool is_error = false;
  bool is_remote = false;
};

/// ID#DATA, ID#R for a remote frame, or ID##FDATA with the flags of CAN FD in F.
LoggedFrame parse_frame(std::string_view word) {
  constexpr std::uint64_t error_flag = 0x2000'0000;
  const std::size_t digits = word.find('#');
  const auto id = whole_number(word.substr(0, digits), 16);
  if ((digits != 3 && digits != 8) || !id || *id > (digits == 3 ? can::largest_standard_id : 2 * error_flag - 1))
    throw ValueError(fmt::format("{} is no CAN frame, such as 123#00FF or 12345678##100FF", in_quotes(word)));
  LoggedFrame frame{.message = {.name = "", .id = static_cast<std::uint32_t>(*id), .extended = digits == 8},
                    .is_error = *id >= error_flag};
  std::string_view rest = word.substr(digits + 1);
  frame.is_remote = rest.starts_with('R') || rest.starts_with('r');
  frame.message.fd = rest.starts_with('#');
  if (frame.is_remote) return frame;
  if (frame.message.fd) {
    const auto flags = whole_number(rest.substr(1, 1), 16);
    if (!flags) throw ValueError("after ## comes one hexadecimal digit, with the flags of CAN FD");
    frame.message.bit_rate_switch = (*flags & 1U) != 0;
    rest.remove_prefix(2);
  }
  // After an underscore comes a length code above 8, which also means 8 bytes.
  frame.data = parse_hex_bytes(replaced(rest.substr(0, rest.find('_')), ".", ""));
  if (const std::size_t most = frame.message.fd ? 64 : 8; frame.data.size() > most)
    throw ValueError(fmt::format("it has {} bytes, and such a frame holds {}", frame.data.size(), most));
  if (frame.message.fd) frame.data.resize(can::fd_padded(static_cast<int>(frame.data.size())));
  return frame;
}

std::string identifier_text(const Message& message) {
  return fmt::format("{:0{}X}", message.id, message.extended ? 8 : 3);
}

/// Says that the time stamps count from the start of a run already.
constexpr std::string_view from_zero = "# from 0 s\n";

struct LogLines {
  std::vector<LoggedFrame> frames{};  ///< of one interface
  Nanoseconds start = 0;              ///< the first time stamp of any, so that buses which replay one log stay in step
  bool has_gaps = false;
};

LogLines lines_of(std::string_view text, const std::string& file, std::string_view interface) {
  LogLines log{.start = text.starts_with(from_zero) ? 0 : std::numeric_limits<Nanoseconds>::max()};
  std::vector<LoggedFrame>& frames = log.frames;
  std::set<std::string> interfaces;
  int number = 0;
  for (const std::string_view line : split(text, '\n')) try {
      ++number;
      const std::string spaced = replaced(trimmed(line), "\t", " ");
      std::vector<std::string_view> words = split(spaced, ' ');
      std::erase(words, "");
      if (words.empty() || words.front().starts_with('#')) continue;
      if (words.front() == "DROPCOUNT:") {
        log.has_gaps = true;
        continue;
      }
      if (words.size() < 3 || words.size() > 4 || words[2].find('#') == std::string_view::npos)
        throw ValueError("expected a line such as '(1631416514.717133) can0 123#00FF', which 'candump -l' writes");
      if (interfaces.size() < 20) interfaces.insert(in_quotes(words[1]));
      const Nanoseconds stamp = parse_stamp(words[0]);
      log.start = std::min(log.start, stamp);
      if (interface.empty() || words[1] == interface) frames.emplace_back(parse_frame(words[2])).time = stamp;
    } catch (const ValueError& error) {
      throw InputError(file, number, error.what());
    }
  if (interfaces.empty()) throw InputError(file, 0, "it has no frames");
  if (frames.empty() || (interface.empty() && interfaces.size() > 1)) {
    throw InputError(file, 0,
                     fmt::format("its frames are from {}; choose one, as in 'replay: {{file: ..., interface: can0}}'",
                                 fmt::join(interfaces, ", ")));
  }
  return log;
}

}  // namespace

CanLog parse_candump(std::string_view text, const std::string& file, std::string_view interface, Nanoseconds until) {
  CanLog log;
  auto [frames, start, has_gaps] = lines_of(text, file, interface);
  if (has_gaps) log.warnings.emplace_back("it lacks frames that the logger dropped");
  if (const auto errors = std::erase_if(frames, [](const LoggedFrame& frame) { return frame.is_error; }); errors > 0)
    log.warnings.push_back(
        fmt::format("its {} left out", errors == 1 ? "error frame is" : fmt::format("{} error frames are", errors)));
  if (frames.empty()) throw InputError(file, 0, "it has only error frames");
  if (std::ranges::any_of(frames, &LoggedFrame::is_remote))
    log.warnings.emplace_back("its remote frames are sent as frames without data");
  if (!std::ranges::is_sorted(frames, {}, &LoggedFrame::time)) {
    log.warnings.emplace_back("its time stamps are not in order, so its frames were sorted");
    std::ranges::stable_sort(frames, {}, &LoggedFrame::time);
  }

  std::map<std::string, std::size_t> numbers;
  if (frames.front().time - start >= until)
    throw InputError(file, 0,
                     fmt::format("its first frame for this bus comes at {}, after the run",
                                 rounded_time(frames.front().time - start)));
  if (frames.back().time - start >= until)
    log.warnings.push_back(fmt::format("it lasts {}, and what comes after the run is neither sent nor analysed",
                                       rounded_time(frames.back().time - start)));
  for (LoggedFrame& frame : frames) {
    if (frame.time - start >= until) break;
    Message& message = frame.message;
    message.name = "log_" + identifier_text(message) +
                   (!message.fd               ? ""
                    : message.bit_rate_switch ? "_fd"
                                              : "_fd_slow");
    const auto [known, is_new] = numbers.emplace(message.name, numbers.size());
    if (numbers.size() > most_logged_messages) throw InputError(file, 0, "it exceeds the limit of 5,000 identifiers");
    if (is_new) log.recording.messages.push_back(message);
    log.recording.frames.push_back({frame.time - start, known->second, std::move(frame.data)});
  }
  log.recording.fit_messages();
  return log;
}

std::string format_candump(const Recording& recording) {
  std::string text(recording.frames.empty() || recording.frames.front().time == 0 ? "" : from_zero);
  for (const auto& [time, number, data] : recording.frames) {
    const Message& message = recording.messages[number];
    const bool is_fine = time % microsecond != 0;
    fmt::format_to(std::back_inserter(text), "({}.{:0{}}) c {}#{}{:02X}\n", time / second,
                   time % second / (is_fine ? 1 : microsecond), is_fine ? 9 : 6, identifier_text(message),
                   !message.fd               ? ""
                   : message.bit_rate_switch ? "#1"
                                             : "#0",
                   fmt::join(data, ""));
  }
  return text;
}

}  // namespace attensim
