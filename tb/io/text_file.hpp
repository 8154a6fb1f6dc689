#pragma once

#include <filesystem>
#include <string>

namespace attensim {

/// Throws InputError if the file cannot be read or is larger than any real input.
std::string read_bytes(const std::filesystem::path& path);

/// The file as UTF-8 with \n line ends.
std::string read_text(const std::filesystem::path& path);

}  // namespace attensim
