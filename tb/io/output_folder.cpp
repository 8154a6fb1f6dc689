#include <attensim/io/errors.hpp>
#include <attensim/io/output_file.hpp>
#include <attensim/io/output_folder.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

namespace attensim {
namespace {

namespace fs = std::filesystem;

constexpr const char* manifest_name = ".attensim";

std::vector<std::string> read_manifest(const fs::path& folder) {
  std::vector<std::string> lines;
  std::ifstream file(folder / manifest_name);
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  return lines;
}

bool stays_inside(const fs::path& name) {
  return !name.empty() && name.is_relative() && std::find(name.begin(), name.end(), "..") == name.end();
}

}  // namespace

void OutputFolder::require_usable(const fs::path& path, const std::string& kind) {
  std::error_code error;
  fs::path nearest = fs::absolute(path);
  while (!fs::exists(nearest, error) && nearest.has_relative_path()) nearest = nearest.parent_path();
  if (!fs::is_directory(nearest, error)) throw InputError(nearest, 0, "this is a file; -o takes a folder");
  if (!fs::exists(path, error)) return;
  const std::vector<std::string> manifest = read_manifest(path);
  if (fs::is_empty(path, error) || (!manifest.empty() && manifest.front() == kind)) return;
  throw InputError(
      path, 0,
      fmt::format(
          "the folder holds files that are not from 'attensim {}', so it is left alone; give -o a new or empty folder",
          kind));
}

OutputFolder::OutputFolder(fs::path path, const std::string& kind) : path_(std::move(path)) {
  require_usable(path_, kind);
  std::error_code error;
  fs::create_directories(path_, error);
  if (error) throw RunError(fmt::format("cannot create {}: {}", path_.string(), error.message()));
  // Newest first: the file that marks the work as finished was written last, and must go before the others.
  const std::vector<std::string> manifest = read_manifest(path_);
  for (std::size_t line = manifest.size(); line-- > 1;) {
    if (stays_inside(manifest[line])) fs::remove(path_ / manifest[line], error);
  }
  write_file(path_ / manifest_name, kind + '\n');
}

fs::path OutputFolder::add(const std::string& name) {
  std::ofstream manifest(path_ / manifest_name, std::ios::app);
  if (!(manifest << name << '\n' << std::flush))
    throw RunError(fmt::format("cannot write in {}: {}", path_.string(), std::strerror(errno)));
  fs::path file = path_ / name;
  if (name.find('/') != std::string::npos) fs::create_directories(file.parent_path());
  return file;
}

}  // namespace attensim
