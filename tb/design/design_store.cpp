#include <attensim/core/random.hpp>
#include <attensim/design/design_bytes.hpp>
#include <attensim/design/design_store.hpp>
#include <attensim/laws/law_kind.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <fstream>

namespace attensim {
namespace {

/// Waits for whoever holds it. A file system without locks goes without, and may design something twice.
class FileLock {
 public:
  explicit FileLock(const std::string& path) : descriptor_(::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666)) {
    while (descriptor_ >= 0 && ::lockf(descriptor_, F_LOCK, 0) != 0 && errno == EINTR) continue;
  }
  ~FileLock() {
    if (descriptor_ >= 0) ::close(descriptor_);
  }
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;

 private:
  int descriptor_;
};

/// The file holds the key and then the value. It appears whole or not at all, and a failure to write it costs only
/// time.
std::string find_in_folder(const std::filesystem::path& folder, const std::string& key,
                           const std::function<std::string()>& make) {
  const std::string path = folder / fmt::format("{:016x}", RandomStream(0, key).bits());
  const FileLock lock(path + ".lock");
  std::ifstream file(path, std::ios::binary);
  const std::string stored(std::istreambuf_iterator<char>(file), {});
  if (stored.starts_with(key)) return stored.substr(key.size());

  std::string value = make();
  const std::string partial = fmt::format("{}.{}", path, ::getpid());
  std::ofstream out(partial, std::ios::binary);
  out << key << value;
  out.close();
  std::error_code ignored;
  if (out) std::filesystem::rename(partial, path, ignored);
  return value;
}

}  // namespace

const std::string& DesignStore::find(const std::string& key, const std::function<std::string()>& make) {
  if (const auto known = known_.find(key); known != known_.end()) return known->second;
  return known_.emplace(key, folder_.empty() ? make() : find_in_folder(folder_, key, make)).first->second;
}

DesignedLaw DesignStore::law(const LawConfig& law, const DesignGoals& goals, double required_gain,
                             const std::function<DesignedLaw()>& design) {
  return bytes::as<DesignedLaw>(find(bytes::of('L', law, goals, required_gain), [&] { return bytes::of(design()); }));
}

Robustness DesignStore::robustness(const LawConfig& law, const Certificate& certificate, const LawContext& context,
                                   Nanoseconds guard_period) {
  return bytes::as<Robustness>(find(bytes::of('R', law, certificate.answer, context, guard_period), [&] {
    return bytes::of(assess_robustness(law, certificate, context, guard_period));
  }));
}

std::optional<Assessment> DesignStore::assessment(const LawConfig& law, const DesignGoals& goals,
                                                  const LoopTiming& timing) {
  return bytes::as<std::optional<Assessment>>(
      find(bytes::of('A', law, goals, timing), [&] { return bytes::of(kind_of(law).assess(law, goals, timing)); }));
}

SharedDesigns::SharedDesigns(const std::filesystem::path& parent) : folder_(folder_in(parent)) {
  std::filesystem::remove_all(folder_);
  std::filesystem::create_directories(folder_);
}

SharedDesigns::~SharedDesigns() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

}  // namespace attensim
