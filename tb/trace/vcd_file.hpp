#pragma once

#include <attensim/core/time.hpp>
#include <attensim/io/output_file.hpp>

#include <bit>
#include <string>

namespace attensim {

/// A value change dump with a resolution of 1 ns. Of several changes at one instant it keeps the last. Unlike
/// sc_trace it costs nothing for a signal that does not change, and has no date, so equal runs give equal files.
class VcdFile {
 public:
  using Signal = std::size_t;
  static constexpr int real = 0;  ///< as a width

  explicit VcdFile(const std::filesystem::path& path);

  void open_scope(std::string_view name);
  void close_scope();
  Signal declare(std::string_view name, int width, std::uint64_t initial = 0);
  void end_declarations();

  /// Time must not go back.
  void set_bits(Nanoseconds time, Signal signal, std::uint64_t bits) {
    if (time != time_) move_to(time);
    Entry& entry = signals_[signal];
    entry.value = bits;
    if (!entry.touched) touched_.push_back(signal);
    entry.touched = true;
  }
  void set_real(Nanoseconds time, Signal signal, double value) {
    set_bits(time, signal, std::bit_cast<std::uint64_t>(value));
  }

  void finish(Nanoseconds end);

 private:
  struct Entry {
    std::string code;
    int width;
    std::uint64_t value;
    std::uint64_t written;
    bool touched = true;
  };

  void move_to(Nanoseconds time);
  void write_value(const Entry& entry);

  OutputFile file_;
  std::vector<Entry> signals_;
  std::vector<Signal> touched_;
  Nanoseconds time_ = 0;
  Nanoseconds stamped_ = -1;
};

}  // namespace attensim
