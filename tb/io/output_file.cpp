#include <attensim/io/errors.hpp>
#include <attensim/io/output_file.hpp>

#include <fcntl.h>
#include <fmt/compile.h>
#include <unistd.h>

#include <fstream>

namespace attensim {
namespace {

[[noreturn]] void cannot_write(const std::filesystem::path& path, int error) {
  throw RunError(fmt::format("cannot write {}: {}", path.string(), std::strerror(error)));
}

}  // namespace

OutputFile::OutputFile(std::filesystem::path path)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) cannot_write(path_, errno);
}

OutputFile::~OutputFile() {
  if (descriptor_ < 0) return;
  write_whole_lines();
  if (descriptor_ >= 0) ::close(descriptor_);
}

OutputFile& OutputFile::operator<<(double number) {
  char* start = room_for(longest_number);
  used_ += fmt::format_to(start, FMT_COMPILE("{}"), number) - start;
  return *this;
}

/// Returns the error number, or 0.
int OutputFile::write_whole_lines() noexcept {
  for (std::size_t done = 0; done < whole_;) {
    const ssize_t count = ::write(descriptor_, buffer_.data() + done, whole_ - done);
    if (count >= 0) {
      done += count;
    } else if (const int error = errno; error != EINTR) {
      const std::size_t kept = std::string_view(buffer_.data(), done).rfind('\n') + 1;
      [[maybe_unused]] const int best_effort = ::ftruncate(descriptor_, written_ + static_cast<std::int64_t>(kept));
      ::close(descriptor_);
      descriptor_ = -1;
      return error;
    }
  }
  written_ += static_cast<std::int64_t>(whole_);
  used_ = whole_ = 0;
  return 0;
}

void OutputFile::flush() {
  if (const int error = write_whole_lines()) cannot_write(path_, error);
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  const std::filesystem::path draft = fmt::format("{}.{}.tmp", path.string(), ::getpid());
  std::ofstream file(draft, std::ios::binary);
  file << content;
  file.close();
  if (!file || std::rename(draft.c_str(), path.c_str()) != 0) {
    const int error = errno;
    std::remove(draft.c_str());
    cannot_write(path, error);
  }
}

}  // namespace attensim
