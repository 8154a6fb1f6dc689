#include <attensim/io/text.hpp>

#include <fmt/format.h>
#include <zip.h>

#include <array>
#include <fstream>
#include <memory>

#include "description.hpp"

namespace attensim::fmi {
namespace {

constexpr std::uint64_t most_unpacked_bytes = std::uint64_t{1} << 30U;
constexpr zip_int64_t most_entries = 100'000;

[[noreturn]] void refuse_size() { throw BadInput("fmu", "unpacked, it exceeds the limit of 1 GiB in 100,000 files"); }

/// The name as a path that cannot leave the folder.
std::filesystem::path safe_path(const char* name) {
  std::filesystem::path path = std::filesystem::path(replaced(name, "\\", "/")).lexically_normal();
  if (path.is_absolute() || path.empty() || *path.begin() == "..")
    throw BadInput("fmu", fmt::format("its entry {} would be unpacked outside its folder", in_quotes(name)));
  return path;
}

/// A link in the archive becomes a plain file, so nothing can be written through one.
void copy_entry(zip_t* archive, const zip_stat_t& entry, const std::filesystem::path& path) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(archive, entry.index, 0), zip_fclose);
  if (!file)
    throw BadInput("fmu", fmt::format("{} cannot be unpacked: {}", in_quotes(entry.name), zip_strerror(archive)));
  std::filesystem::create_directories(path.parent_path());
  std::ofstream out(path, std::ios::binary);
  std::array<char, 1U << 16U> block{};
  std::uint64_t written = 0;
  for (zip_int64_t count = 0; (count = zip_fread(file.get(), block.data(), block.size())) != 0;) {
    if (count < 0 || (written += count) > entry.size)
      throw BadInput("fmu", fmt::format("its entry {} is damaged", in_quotes(entry.name)));
    out.write(block.data(), count);
  }
  if (!out.flush()) throw std::runtime_error("cannot write " + path.string());
  // Some FMUs start a program of their own.
  std::filesystem::permissions(path, std::filesystem::perms::owner_all);
}

}  // namespace

void unpack(const std::filesystem::path& archive, const std::filesystem::path& folder) {
  int error = 0;
  const std::unique_ptr<zip_t, void (*)(zip_t*)> zip(zip_open(archive.c_str(), ZIP_RDONLY, &error), zip_discard);
  if (!zip) throw BadInput("fmu", "it is no FMU, as it is not a whole ZIP archive");
  const zip_int64_t count = zip_get_num_entries(zip.get(), 0);
  if (count > most_entries) refuse_size();

  std::vector<std::pair<zip_stat_t, std::filesystem::path>> wanted;
  std::uint64_t bytes = 0;
  for (zip_int64_t index = 0; index < count; ++index) {
    zip_stat_t entry{};
    if (zip_stat_index(zip.get(), index, 0, &entry) != 0) throw BadInput("fmu", "its list of entries is damaged");
    const std::filesystem::path path = safe_path(entry.name);
    if (!path.has_filename() || path == "." || *path.begin() == "sources" || *path.begin() == "documentation") continue;
    if (entry.size > most_unpacked_bytes || (bytes += entry.size) > most_unpacked_bytes) refuse_size();
    wanted.emplace_back(entry, folder / path);
  }
  for (const auto& [entry, path] : wanted) copy_entry(zip.get(), entry, path);
}

}  // namespace attensim::fmi
