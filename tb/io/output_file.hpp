#pragma once

#include <charconv>
#include <concepts>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <string_view>
#include <vector>

namespace attensim {

/// A buffered text file that only ever holds whole lines, even when the disk fills. Failures throw RunError.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);
  /// Writes what it can of the whole lines that are left. Call flush() first to hear of a failure.
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  OutputFile& operator<<(std::string_view text) {
    std::memcpy(room_for(text.size()), text.data(), text.size());
    used_ += text.size();
    return *this;
  }

  OutputFile& operator<<(char letter) {
    *room_for(1) = letter;
    ++used_;
    return *this;
  }

  template <std::integral Integer>
  OutputFile& operator<<(Integer number) {
    char* start = room_for(longest_number);
    used_ += std::to_chars(start, start + longest_number, number).ptr - start;
    return *this;
  }

  /// The shortest text that reads back exactly.
  OutputFile& operator<<(double number);

  void end_line() {
    *this << '\n';
    end_record();
  }

  /// What a line is to a file that is not text.
  void end_record() {
    whole_ = used_;
    if (used_ >= flush_size) flush();
  }

  void flush();

 private:
  static constexpr std::size_t flush_size = 1U << 15U;
  static constexpr std::size_t longest_number = 32;

  char* room_for(std::size_t size) {
    if (used_ + size > buffer_.size()) buffer_.resize(used_ + size + 4096);
    return buffer_.data() + used_;
  }
  int write_whole_lines() noexcept;

  std::filesystem::path path_;
  int descriptor_;
  std::vector<char> buffer_;
  std::size_t used_ = 0;
  std::size_t whole_ = 0;
  std::int64_t written_ = 0;
};

/// The file appears whole or not at all.
void write_file(const std::filesystem::path& path, std::string_view content);

}  // namespace attensim
