#pragma once

#include <filesystem>
#include <string>

namespace attensim {

/// Throws InputError if the file cannot be read or is larger than any real input.
std::string read_bytes(const std::filesystem::path& path);

/// As UTF-8 with \n line ends and plain spaces, from UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
std::string decode_text(std::string_view bytes, const std::string& file);
std::string read_text(const std::filesystem::path& path);

}  // namespace attensim
