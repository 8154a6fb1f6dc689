#pragma once

#include <attensim/bus/bus_config.hpp>

namespace attensim {

/// The frames that were seen on a real bus.
struct Recording {
  struct Entry {
    Nanoseconds time;
    std::size_t message;
    std::vector<std::uint8_t> data;
  };

  std::vector<Message> messages;
  std::vector<Entry> frames;  ///< in order of time

  /// Gives each message its longest length, and a period and a jitter that its frames keep to, for the analysis.
  void fit_messages();
};

}  // namespace attensim
