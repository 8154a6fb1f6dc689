#pragma once

#include <attensim/io/json.hpp>
#include <attensim/scenario/scenario.hpp>
#include <attensim/synthesis/certificate.hpp>

namespace attensim {

struct LoopDesign {
  Certificate certificate;
  /// Whether the loop is proven to keep its rate and gain, and that in a sentence.
  bool holds = false;
  std::string verdict{};
};

/// A scenario with nothing left open, and what can be proven about it.
struct SystemDesign {
  Scenario scenario;
  std::vector<LoopDesign> loops{};  ///< in the scenario's order

  [[nodiscard]] bool holds() const;
};

/// Throws InputError where a designed value contradicts a given one.
SystemDesign design_system(Scenario scenario);

Json design_json(const SystemDesign& design);
std::string design_text(const SystemDesign& design);
/// What someone about to simulate should know: a line for each loop that is not proven, and the advice on it.
std::string design_warnings(const SystemDesign& design);

}  // namespace attensim
