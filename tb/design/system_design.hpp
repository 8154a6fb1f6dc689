#pragma once

#include <attensim/design/design_store.hpp>
#include <attensim/design/timing_analysis.hpp>
#include <attensim/io/json.hpp>
#include <attensim/scenario/scenario.hpp>
#include <attensim/synthesis/certificate.hpp>

namespace attensim {

/// This many overdue frames are not the trail of a burst: the bus is not keeping up, and a soft deadline is no excuse.
inline constexpr std::int64_t hopeless_backlog = 10;

/// As it stands in LoopDesign::not_covered.
inline constexpr const char* stated_uncertainty = "the stated uncertainty";

struct LoopDesign {
  Certificate certificate;
  /// Whether the loop is proven to keep its rate and gain.
  bool holds = false;
  /// That or why not, as what follows "Loop NAME" in a sentence.
  std::string statement{};
  /// |x(t)| <= this exp(-rate t) |x(0)| from t = 0, with the wait for the first input. Empty unless the platform keeps
  /// its part.
  std::optional<double> gain_from_start{};
  /// What the scenario has that the proof leaves out, so that a run may fail although the design holds.
  std::vector<std::string> not_covered{};
  bool covers_plant = false;               ///< the simulated plant is one of those that the proof is for
  std::optional<Robustness> robustness{};  ///< empty for a law that promises nothing
  std::optional<Assessment> assessment{};  ///< for a loop with an observer, or with a controller of the user's
};

/// A scenario with nothing left open, and what can be proven about it.
struct SystemDesign {
  Scenario scenario;
  std::vector<LoopDesign> loops{};  ///< in the scenario's order

  TimingBounds timing{};

  /// A loop's statement as a sentence, and another on what it does not cover.
  [[nodiscard]] std::string verdict(std::size_t loop) const;
  /// The deadline risks, and a sentence on the requirements that only a run can judge.
  [[nodiscard]] std::vector<std::string> remarks() const;
  /// A sentence for each task and message that is not proven to meet a deadline that counts.
  [[nodiscard]] std::vector<std::string> deadline_risks() const;
  [[nodiscard]] bool holds() const;
};

using DesignProgress = std::function<void(const std::string& loop, double share)>;

/// Throws InputError where a designed value contradicts a given one.
SystemDesign design_system(Scenario scenario, const DesignProgress& on_progress = {});
SystemDesign design_system(Scenario scenario, DesignStore& store, const DesignProgress& on_progress = {});

/// Whether the certificate has room for the rounding of a controller that computes in float.
bool survives_float(const LawConfig& law, const Certificate& certificate);

/// Fills in each loop's design from its certificate and its delay.
void give_verdicts(SystemDesign& design);

Json design_json(const SystemDesign& design);
std::string design_text(const SystemDesign& design);
/// What someone about to simulate should know: each loop that is not proven, with the advice on it, each that is
/// fragile, and how open values were settled.
std::string design_warnings(const SystemDesign& design);

}  // namespace attensim
