#include <attensim/trace/vcd_file.hpp>

#include <algorithm>
#include <array>

namespace attensim {

VcdFile::VcdFile(const std::filesystem::path& path) : file_(path) {
  (file_ << "$version attensim $end\n$timescale 1 ns $end").end_line();
}

void VcdFile::open_scope(std::string_view name) { (file_ << "$scope module " << name << " $end").end_line(); }

void VcdFile::close_scope() { (file_ << "$upscope $end").end_line(); }

VcdFile::Signal VcdFile::declare(std::string_view name, int width, std::uint64_t initial) {
  // Letters only: some readers trip over codes that look like times, values or keywords.
  std::string code;
  for (std::size_t number = signals_.size(); code.empty() || number > 0; number /= 26)
    code += static_cast<char>('A' + number % 26);
  file_ << (width == real ? "$var real " : "$var wire ") << (width == real ? 64 : width) << ' ' << code << ' ' << name;
  if (width > 1) file_ << " [" << width - 1 << ":0]";
  (file_ << " $end").end_line();
  touched_.push_back(signals_.size());
  signals_.push_back({code, width, initial, 0});
  return touched_.back();
}

void VcdFile::end_declarations() { (file_ << "$enddefinitions $end").end_line(); }

void VcdFile::move_to(Nanoseconds time) {
  const bool first = stamped_ < 0;
  for (const Signal signal : touched_) {
    Entry& entry = signals_[signal];
    entry.touched = false;
    if (entry.value == entry.written && !first) continue;
    if (stamped_ != time_) file_ << '#' << time_ << '\n';
    stamped_ = time_;
    write_value(entry);
    entry.written = entry.value;
  }
  touched_.clear();
  time_ = time;
}

void VcdFile::write_value(const Entry& entry) {
  if (entry.width == real) {
    file_ << 'r' << std::bit_cast<double>(entry.value) << ' ';
  } else if (entry.width == 1) {
    file_ << (entry.value != 0 ? '1' : '0');
  } else {
    std::array<char, 64> digits{};
    const char* end = std::to_chars(digits.begin(), digits.end(), entry.value, 2).ptr;
    file_ << 'b' << std::string_view(digits.data(), end) << ' ';
  }
  (file_ << entry.code).end_line();
}

void VcdFile::finish(Nanoseconds end) {
  move_to(end);
  if (stamped_ < end) (file_ << '#' << end).end_line();
  file_.flush();
}

}  // namespace attensim
