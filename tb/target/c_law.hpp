#pragma once

#include <attensim/control/law.hpp>

#include <filesystem>
#include <memory>

namespace attensim {

struct CLawSetup {
  std::filesystem::path source;
  Precision precision;
  std::string core;      ///< to emulate; empty for the host
  Nanoseconds patience;  ///< on the host, for one step
};

/// Compiles the user's C file, and runs it in a process of its own. Throws InputError with the compiler's words if it
/// does not compile, and RunError if it fails.
std::unique_ptr<Law> make_c_law(const LawConfig& config, const CLawSetup& setup);

}  // namespace attensim
