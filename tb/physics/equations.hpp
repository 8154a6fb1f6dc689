#pragma once

#include <attensim/plant/dynamics.hpp>

#include <stdexcept>

namespace attensim {

struct Equation {
  std::string name;
  std::string text;
};

struct Parameter {
  std::string name;
  Vector values;  ///< one, but for an FMU's array
};

/// A plant as its user wrote it down.
struct Equations {
  /// A state's is its derivative. Any other defines a quantity that equations and outputs may use.
  std::vector<Equation> equations;
  std::vector<std::string> states;
  std::vector<std::string> inputs;
  std::vector<Parameter> parameters;
  std::vector<std::string> outputs;  ///< states or such quantities; empty for the states
  Matrix C;                          ///< in their place
};

class EquationError : public std::runtime_error {
 public:
  /// `key` is the scenario's that is at fault, and `entry` the name in it, if it is a map.
  EquationError(std::string given_key, std::string given_entry, const std::string& cause)
      : std::runtime_error(cause), key(std::move(given_key)), entry(std::move(given_entry)) {}

  std::string key;
  std::string entry;
};

/// Throws EquationError.
std::shared_ptr<const Physics> compile_equations(Equations equations);

}  // namespace attensim
