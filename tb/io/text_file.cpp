#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/io/text_file.hpp>

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <fstream>
#include <optional>

namespace attensim {

namespace {

/// Empty if the bytes are not valid in that encoding.
std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t converter = ::iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string source(bytes);
  std::string text(3 * source.size(), '\0');
  char* in = source.data();
  char* out = text.data();
  std::size_t in_left = source.size();
  std::size_t out_left = text.size();
  ::iconv(converter, &in, &in_left, &out, &out_left);
  ::iconv_close(converter);
  text.resize(text.size() - out_left);
  return in_left == 0 ? std::optional(text) : std::nullopt;
}

/// Without a mark, UTF-16 shows in the zero half of its first letter.
std::vector<const char*> likely_encodings(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() >= 2 && bytes[1] == 0)) return {"UTF-16LE"};
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() >= 2 && bytes[0] == 0)) return {"UTF-16BE"};
  return {"UTF-8", "WINDOWS-1252", "ISO-8859-1"};
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& file) {
  std::optional<std::string> text;
  if (std::ranges::all_of(bytes, [](unsigned char byte) { return byte > 0 && byte < 0x80; })) text = bytes;
  for (const char* encoding : likely_encodings(bytes)) {
    if (!text) text = to_utf8(bytes, encoding);
  }
  if (!text || text->find('\0') != std::string::npos)
    throw InputError(file, 0, "this is not text in UTF-8, UTF-16 or Windows-1252");
  for (const auto& [from, to] :
       {std::pair{"\r\n", "\n"}, {"\r", "\n"}, {"\ufeff", ""}, {"\u200b", ""}, {"\u00a0", " "}})
    *text = replaced(*text, from, to);
  return *text;
}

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

std::string read_text(const std::filesystem::path& path) { return decode_text(read_bytes(path), path); }

}  // namespace attensim
