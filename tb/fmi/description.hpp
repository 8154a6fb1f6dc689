#pragma once

#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

namespace attensim::fmi {

/// The fault is the user's, or the file's.
struct BadInput : std::runtime_error {
  BadInput(std::string given_key, const std::string& cause) : std::runtime_error(cause), key(std::move(given_key)) {}

  std::string key;  ///< of the plant
};

struct Variable {
  std::string name;
  std::uint32_t reference = 0;
  std::string type;  ///< as in the names of the functions that get and set it
  std::string causality;
  std::size_t size = 1;
  bool is_array = false;
  bool is_settable = false;  ///< before the start
};

/// One number of a variable.
struct Element {
  const Variable* variable;
  std::size_t index;

  [[nodiscard]] std::string name() const {
    return variable->is_array ? variable->name + "[" + std::to_string(index + 1) + "]" : variable->name;
  }
};

/// What modelDescription.xml says, for FMI 2 or 3.
struct Description {
  explicit Description(const std::filesystem::path& folder);
  Description(const Description&) = delete;
  Description& operator=(const Description&) = delete;

  int version = 0;
  std::string token;
  std::string exchange_library;  ///< each is empty if the FMU is not of that kind
  std::string simulation_library;
  bool takes_partial_steps = false;
  std::size_t indicators = 0;
  std::vector<Variable> variables;  ///< but for strings, binaries and clocks
  std::vector<Element> states;
  std::vector<Element> rates;
};

/// Writes what running the FMU takes into the folder, and nothing outside it.
void unpack(const std::filesystem::path& archive, const std::filesystem::path& folder);

}  // namespace attensim::fmi
