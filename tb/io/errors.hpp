#pragma once

#include <stdexcept>
#include <string>

namespace attensim {

/// The user's input is wrong. Nothing has been written.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const std::string& file, int line, const std::string& cause)
      : std::runtime_error(file + (line > 0 ? ":" + std::to_string(line) : "") + ": " + cause) {}
};

/// The input is fine, but the work could not be finished.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace attensim
