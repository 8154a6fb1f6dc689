#pragma once

#include <attensim/control/core_law.hpp>

#include <map>
#include <span>

namespace attensim {

/// By path in the folder that they belong in.
using SourceFiles = std::map<std::string, std::string>;

std::string uppercase(std::string text);

/// FNV-1a in 32 bits, as hexadecimal digits.
std::string fingerprint(std::string_view text);

/// Writes C99 for one loop, in one precision.
class CText {
 public:
  CText(const std::string& loop, Precision precision);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::size_t real_bytes() const {
    return precision_ == Precision::float32 ? sizeof(float) : sizeof(double);
  }

  /// One of tb/target/templates, with the loop's name and precision put in.
  [[nodiscard]] std::string fill(const std::string& file, std::map<std::string, std::string> values = {}) const;

  [[nodiscard]] std::string literals(const Matrix& values, std::string_view line_break = " ") const;
  [[nodiscard]] std::string literals(const std::vector<double>& values) const;
  [[nodiscard]] static std::string literals(const std::vector<Nanoseconds>& times);

  /// Throws InputError if a number does not fit the precision.
  void require_range(std::span<const CoreStruct> structs) const;
  [[nodiscard]] static std::string includes(std::span<const CoreStruct> structs);
  /// As static constants.
  [[nodiscard]] std::string definitions(std::span<const CoreStruct> structs) const;

  /// These cores' sources, and every header that they need.
  [[nodiscard]] SourceFiles core_files(const std::vector<std::string>& cores) const;
  /// Of all cores' sources, and the precision.
  [[nodiscard]] std::string core_fingerprint() const;

 private:
  [[nodiscard]] std::string literal(double value) const;
  [[nodiscard]] const char* real_name() const { return precision_ == Precision::float32 ? "float" : "double"; }

  std::string loop_;
  std::string name_;
  Precision precision_;
};

}  // namespace attensim
