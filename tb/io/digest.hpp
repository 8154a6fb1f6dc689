#pragma once

#include <filesystem>
#include <string>

namespace attensim {

/// SHA-256 in hexadecimal: of a file or, for a folder, of each of its files' paths and digests. Throws ValueError if it
/// cannot be read, or is larger than 2 GiB.
std::string digest_of(const std::filesystem::path& path);

}  // namespace attensim
