#pragma once

#include <attensim/io/json.hpp>

#include <memory>

#include "instance.hpp"

namespace attensim::fmi {

/// An FMU with the kind, the inputs, the outputs and the parameters that a scenario has chosen.
class Selection {
 public:
  Selection(std::filesystem::path folder, const Json& asked);

  /// With its parameters and inputs set, and for co-simulation the states' start values if `x` is not empty.
  [[nodiscard]] std::unique_ptr<Instance> instantiate(const Vector& x, const Vector& u);

  const Description description;
  const bool exchanges;
  const std::vector<Element> inputs;
  const std::vector<Element> outputs;

 private:
  std::filesystem::path folder_;
  std::vector<std::pair<std::vector<Element>, Vector>> parameters_;
  Library library_;
};

}  // namespace attensim::fmi
