#pragma once

#include <map>
#include <string_view>

namespace attensim {

/// Files of the source tree that are built into the program, by their path in it.
const std::map<std::string_view, std::string_view>& embedded_files();

}  // namespace attensim
