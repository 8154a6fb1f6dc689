#pragma once

#include <attensim/control/law_config.hpp>

#include <optional>

namespace attensim {

struct Hypothesis {
  std::string statement;
  bool met;
};

/// The quantities of section 4 of Donkers, Tabuada and Heemels, with the true induced norm for a tall P.
struct PaperBounds {
  Matrix Q;             ///< P (A + B K) = Q P; left empty beyond 100 rows
  double residual = 0;  ///< of that equation, in the norm of V
  double alpha_hat = 0;
  double c_hat = 0;
  double h_max = 0;                    ///< in seconds, at the guaranteed rate
  double c_bar = 0;                    ///< with the decay condition at every interval; it may overflow to infinity
  double c_bar_single = 0;             ///< with the condition at the longest interval alone
  std::vector<Hypothesis> hypotheses;  ///< of the theorem for this law
};

struct Certificate {
  enum class Answer { proven, refuted, unknown };

  /// Whether the law has an input for every state.
  Answer answer = Answer::unknown;
  /// The best gain found for u = W x, which is the proof where there is one.
  Matrix witness;
  /// The largest exp(rate h) V((F + G W) x) / V(x) at the intervals that must always have an input.
  double contraction = 0;
  /// The relative error in x and u that the witness has room for.
  double rounding_tolerance = 0;
  /// Where refuted: a state that has no input.
  Vector counterexample;
  /// Where proven: |x(t)|inf <= gain exp(-rate t) |x(0)|inf.
  std::optional<double> gain;
  /// Under saturation the witness proves the law only for V(x) up to this level.
  std::optional<double> proven_level;
  PaperBounds paper;
  /// What stands in the way, and what would help.
  std::vector<std::string> advice;
  /// Where there is a gain: from any execution on, |x(t)|inf <= peak exp(-rate t) V(x(0)).
  double peak = 0;
  /// What would refute this law, as words that follow "a state".
  std::string refutation{};

  [[nodiscard]] bool certified() const { return answer == Answer::proven; }
};

/// For a complete law: on its own model or, under Method::sampled, on the plants near it.
/// `required_gain` is the c to meet, or 0.
Certificate certify(const LawConfig& law, double required_gain = 0);

}  // namespace attensim
