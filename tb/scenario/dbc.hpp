#pragma once

#include <attensim/bus/bus_config.hpp>

#include <string_view>

namespace attensim {

struct DbcMessage {
  Message message;  ///< its period is 0 if it has no cycle time
  int line;
};

/// The messages of a CAN database, in its order. Throws InputError with the line of anything broken.
std::vector<DbcMessage> parse_dbc(std::string_view text, const std::string& file);

}  // namespace attensim
