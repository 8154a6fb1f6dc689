#pragma once

#include <attensim/design/timing_analysis.hpp>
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

  TimingBounds timing{};

  /// A sentence for each task and message that is not proven to meet a deadline that counts.
  [[nodiscard]] std::vector<std::string> deadline_risks() const;
  [[nodiscard]] bool holds() const;
};

/// Throws InputError where a designed value contradicts a given one.
SystemDesign design_system(Scenario scenario);

/// Whether the certificate has room for the rounding of a controller that computes in float.
bool survives_float(const LawConfig& law, const Certificate& certificate);

/// Sets each loop's `holds` and `verdict` from its certificate and its delay.
void give_verdicts(SystemDesign& design);

Json design_json(const SystemDesign& design);
std::string design_text(const SystemDesign& design);
/// What someone about to simulate should know: a line for each loop that is not proven, and the advice on it.
std::string design_warnings(const SystemDesign& design);

}  // namespace attensim
