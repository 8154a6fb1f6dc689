#pragma once

#include <attensim/io/subprocess.hpp>
#include <attensim/target/c_export.hpp>

#include <span>

namespace attensim {

/// C code, compiled for a Cortex-M core and running in the attensim-emulator helper. Every failure is a RunError that
/// says what happened or what to install.
class EmulatedCore {
 public:
  /// The sources define `void entry(void* mailbox)`. With a file of the user's `own`, they define attensim_entry in its
  /// place, and get the C library; a fault that the compiler finds is then an InputError.
  EmulatedCore(const std::string& core, const SourceFiles& sources, std::size_t mailbox_bytes,
               std::uint64_t cycle_limit, const std::filesystem::path& own = {});
  ~EmulatedCore();
  EmulatedCore(const EmulatedCore&) = delete;
  EmulatedCore& operator=(const EmulatedCore&) = delete;

  /// Calls the entry point on the mailbox, and returns the cycles that it took.
  std::uint64_t call(std::span<std::byte> mailbox);

 private:
  bool receive(void* into, std::size_t size) const;

  std::string subject_;
  TemporaryFolder folder_;
  int channel_ = -1;
  pid_t helper_ = 0;
};

/// Writes the sources into the folder, and gives a compiler's words for them and for `own`, which may be empty.
CommandLine compile_words(const SourceFiles& sources, const std::filesystem::path& folder,
                          const std::filesystem::path& own);

/// Prints a compiler's warnings on the user's file, or throws its errors as an InputError.
void pass_on_diagnostics(const std::filesystem::path& own, const ProcessResult& compiled);

/// The flags with which code for this core is compiled.
CommandLine target_flags(const std::string& core);

}  // namespace attensim
