#pragma once

#include <string>

namespace attensim {

/// What an export's files and functions start with: an identifier that cannot clash with a keyword or the core once a
/// suffix is added. Firmware is written against it, so a loop's never changes.
std::string c_name(std::string loop);

}  // namespace attensim
