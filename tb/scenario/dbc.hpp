#pragma once

#include <attensim/bus/bus_config.hpp>

#include <string_view>

namespace attensim {

struct DbcMessage {
  Message message;  ///< its period is 0 if it has no cycle time
  int line;
  std::string fault{};        ///< why it cannot be sent, if it cannot; it then has no cycle time
  bool is_triggered = false;  ///< by events, instead of a cycle or beside it
  Nanoseconds minimum_gap = 0;
  bool is_j1939 = false;

  [[nodiscard]] bool needs_transport() const { return is_j1939 && message.bytes > 8; }
};

struct Dbc {
  std::vector<DbcMessage> messages;  ///< in the file's order
  double bitrate = 0;                ///< 0 where it states none
  double data_bitrate = 0;
};

/// Throws InputError with the line of anything broken.
Dbc parse_dbc(std::string_view text, const std::string& file);

}  // namespace attensim
