#pragma once

#include "support/program.hpp"

#include <attensim/io/text.hpp>

// Exports controllers and builds them as a user would.
namespace attensim::test {

inline Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// `attensim export`, which must write its files. Its status is 1 where saturation limits the certificate.
struct Export : Outcome {
  explicit Export(const fs::path& scenario, const Words& options = {}) : Outcome{}, folder(scratch("export")) {
    Outcome::operator=(program(Words{"export", scenario, "-o", folder} + options));
    BOOST_REQUIRE_MESSAGE(status <= 1 && fs::exists(folder), err);
  }

  /// The C files at the top of the folder, or in one below it.
  [[nodiscard]] Words sources(const std::string& below = "") const {
    Words files;
    for (const auto& file : fs::directory_iterator(folder / below)) {
      if (file.path().extension() == ".c") files.push_back(file.path());
    }
    return files;
  }
  [[nodiscard]] Words core() const { return {folder / "attn_dense.c", folder / "attn_law.c"}; }
  [[nodiscard]] Words with_self_test() const { return sources() + Words{folder / "selftest/selftest.c"}; }

  fs::path folder;
};

/// Any warning is an error.
inline Outcome build(const Words& command, const fs::path& output = scratch("program")) {
  return execute(command + Words{"-Wall", "-Wextra", "-pedantic", "-Wdouble-promotion", "-Werror", "-o", output});
}

inline Outcome build_and_run(const Words& command) {
  const fs::path output = scratch("program");
  const Outcome built = build(command, output);
  BOOST_REQUIRE_MESSAGE(built.status == 0, built.err);
  return execute({output});
}

}  // namespace attensim::test
