#include <attensim/io/digest.hpp>
#include <attensim/io/quantity.hpp>

#include <sha2.h>

#include <array>
#include <set>

namespace attensim {
namespace {

constexpr std::uintmax_t most_digested_bytes = std::uintmax_t{2} << 30U;
constexpr std::size_t most_digested_files = 100'000;

std::string digest_of_file(const std::filesystem::path& path) {
  std::array<char, SHA256_DIGEST_STRING_LENGTH> text{};
  if (SHA256File(path.c_str(), text.data()) == nullptr) throw ValueError(path.string() + " cannot be read");
  return text.data();
}

}  // namespace

std::string digest_of(const std::filesystem::path& path) try {
  std::set<std::filesystem::path> files;
  std::uintmax_t bytes = 0;
  const auto add = [&](const std::filesystem::path& file) {
    files.insert(file);
    if ((bytes += std::filesystem::file_size(file)) > most_digested_bytes || files.size() > most_digested_files)
      throw ValueError(path.string() + " exceeds the limit of 2 GiB in 100,000 files");
  };
  if (std::filesystem::is_regular_file(path)) {
    add(path);
    return digest_of_file(path);
  }
  if (!std::filesystem::is_directory(path)) throw ValueError(path.string() + ": there is no such file");
  for (const auto& entry : std::filesystem::recursive_directory_iterator(path)) {
    if (entry.is_regular_file()) add(entry);
  }
  std::string listing;
  for (const auto& file : files) listing += digest_of_file(file) + "  " + file.lexically_relative(path).string() + "\n";
  std::array<char, SHA256_DIGEST_STRING_LENGTH> text{};
  return SHA256Data(reinterpret_cast<const std::uint8_t*>(listing.data()), listing.size(), text.data());
} catch (const std::filesystem::filesystem_error& error) {
  throw ValueError(path.string() + ": " + error.code().message());
}

}  // namespace attensim
