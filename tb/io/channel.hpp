#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

// Messages between attensim and a program that runs other people's code for it. templates/host.c.in speaks this too.
namespace attensim {

/// The helper's end.
inline constexpr int worker_descriptor = 3;

struct Note {
  struct Header {
    std::uint32_t kind;
    std::uint32_t size;
  };

  char kind = 0;
  std::string body{};

  template <class Value>
  void append(std::span<const Value> values) {
    body.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  }
  [[nodiscard]] std::vector<double> reals() const {
    std::vector<double> values(body.size() / sizeof(double));
    body.copy(reinterpret_cast<char*>(values.data()), values.size() * sizeof(double));
    return values;
  }
};

enum class Arrival { whole, closed, late };

/// Nothing is said of a failure, as the next receive_note() will show it.
void send_note(int descriptor, const Note& note);

/// It waits for ever if `milliseconds` is negative.
Arrival receive_note(int descriptor, Note& note, int milliseconds = -1);

}  // namespace attensim
