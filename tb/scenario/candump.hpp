#pragma once

#include <attensim/bus/recording.hpp>

namespace attensim {

/// What is taken from a log in the format of `candump -l`.
struct CanLog {
  Recording recording;  ///< time 0 is that of the first frame on any interface
  std::vector<std::string> warnings{};
};

/// Takes the frames of one interface that come before `until`. Where `interface` is empty, the log may have only one.
/// Throws InputError with the line of anything broken.
CanLog parse_candump(std::string_view text, const std::string& file, std::string_view interface, Nanoseconds until);

/// The same format, from which parse_candump gives the same recording.
std::string format_candump(const Recording& recording);

}  // namespace attensim
