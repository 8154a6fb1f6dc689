#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/io/text_file.hpp>

#include <fmt/format.h>

#include <array>
#include <cstring>
#include <fstream>

namespace attensim {

std::string read_bytes(const std::filesystem::path& path) {
  constexpr std::size_t largest_megabytes = 32;
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw InputError(path, 0, "this is a folder, not a file");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(path, 0, fmt::format("cannot read the file: {}", std::strerror(errno)));
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (file.read(block.data(), block.size()).gcount() > 0) {
    bytes.append(block.data(), file.gcount());
    if (bytes.size() > largest_megabytes << 20U) {
      throw InputError(path, 0, fmt::format("the file is larger than the limit of {} MiB", largest_megabytes));
    }
  }
  return bytes;
}

std::string read_text(const std::filesystem::path& path) { return replaced(read_bytes(path), "\r\n", "\n"); }

}  // namespace attensim
