#pragma once

#include <attensim/physics/equations.hpp>

#include <filesystem>

namespace attensim {

struct FmuSettings {
  std::filesystem::path path;
  std::string kind;                  ///< model_exchange or co_simulation; empty for the first of those that it has
  std::vector<std::string> inputs;   ///< empty for all
  std::vector<std::string> outputs;  ///< empty for all
  std::vector<Parameter> parameters;
  Nanoseconds patience;
};

struct OpenedFmu {
  std::shared_ptr<const Physics> physics;
  FmuSettings settings;             ///< with nothing left open
  std::vector<std::string> states;  ///< empty if it hides them; then the outputs stand in for them
  Vector x0;
  bool takes_partial_steps;
};

/// Unpacks the FMU and tries it, in a process of its own. Throws EquationError for a fault of the settings or the file,
/// and RunError if the FMU fails.
OpenedFmu open_fmu(FmuSettings settings);

}  // namespace attensim
