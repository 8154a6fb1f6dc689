#include <attensim/io/text.hpp>
#include <attensim/matrix/formats.hpp>
#include <attensim/matrix/late_library.hpp>
#include <attensim/matrix/variables.hpp>

#include <fmt/format.h>
#include <zip.h>

#include <memory>

namespace attensim {
namespace {

const LateLibrary& libzip() {
  static const LateLibrary library(ATTENSIM_ZIP_LIBRARY, "NPZ files", "libzip-dev");
  return library;
}

#define LIBZIP(name) libzip().function<decltype(name)>(#name)

class NpzArchive {
 public:
  explicit NpzArchive(std::string bytes) : bytes_(std::move(bytes)), zip_(nullptr, LIBZIP(zip_discard)) {
    zip_source_t* source = LIBZIP(zip_source_buffer_create)(bytes_.data(), bytes_.size(), 0, nullptr);
    if (source != nullptr) zip_.reset(LIBZIP(zip_open_from_source)(source, ZIP_RDONLY, nullptr));
    if (zip_) return;
    LIBZIP(zip_source_free)(source);
    throw ValueError("it is not a whole NPZ file; write it with numpy.savez");
  }

  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> found;
    for (zip_int64_t index = 0; index < LIBZIP(zip_get_num_entries)(zip_.get(), 0); ++index) {
      const char* name = LIBZIP(zip_get_name)(zip_.get(), index, 0);
      if (const std::string_view entry = name != nullptr ? name : ""; entry.ends_with(".npy"))
        found.emplace_back(entry.substr(0, entry.size() - 4));
    }
    return found;
  }

  [[nodiscard]] Matrix read(const std::string& name) const {
    constexpr std::uint64_t most_bytes = 32U << 20U;
    const std::string entry = name + ".npy";
    zip_stat_t stated{};
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(LIBZIP(zip_fopen)(zip_.get(), entry.c_str(), 0),
                                                                 LIBZIP(zip_fclose));
    if (!file || LIBZIP(zip_stat)(zip_.get(), entry.c_str(), 0, &stated) != 0) throw ValueError("the file is damaged");
    if (stated.size > most_bytes) throw ValueError(fmt::format("{} exceeds the limit of 32 MiB", in_quotes(name)));
    std::string content(stated.size + 1, '\0');
    // The checksum is checked by the read that finds the end.
    if (LIBZIP(zip_fread)(file.get(), content.data(), stated.size) != static_cast<zip_int64_t>(stated.size) ||
        LIBZIP(zip_fread)(file.get(), &content.back(), 1) != 0)
      throw ValueError("the file is damaged");
    content.pop_back();
    return parse_npy(content);
  }

 private:
  std::string bytes_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> zip_;
};

}  // namespace

Variables parse_npz(std::string bytes) {
  const auto archive = std::make_shared<const NpzArchive>(std::move(bytes));
  return {archive->names(), [archive](const std::string& name) { return archive->read(name); }};
}

}  // namespace attensim
