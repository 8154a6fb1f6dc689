#pragma once

#include <attensim/control/law.hpp>
#include <attensim/core/registry.hpp>

namespace attensim {

/// What a law can do. Others ask this, and never which law it is.
struct LawTraits {
  /// Who says when the next sample is taken.
  enum class Pace {
    chosen,   ///< the law, from its intervals
    granted,  ///< the scheduler, from those; the law chooses a rate
    fixed,    ///< nobody: there is one interval
    watched,  ///< the sensor, which checks at the one interval
    own       ///< the law, as any time, with the one interval as its default
  };
  /// What a run can hold it to.
  enum class Promise {
    nothing,
    decay_of_v,  ///< in every execution, on the model
    envelope,    ///< on |x(t)| from the start, for a set of plants
    settling     ///< of the outputs, at their references
  };

  Pace pace = Pace::chosen;
  Promise promise = Promise::decay_of_v;
  bool solves_programs = false;
  bool knows_held_input = true;  ///< and so must not have its result applied after another input than that one

  [[nodiscard]] bool is_anytime() const { return pace == Pace::granted; }
  [[nodiscard]] bool has_one_interval() const { return suits_timer() || pace == Pace::watched; }
  [[nodiscard]] bool suits_timer() const { return pace == Pace::fixed || pace == Pace::own; }
  /// The rate that every execution promises at least.
  [[nodiscard]] double guaranteed_rate(const LawConfig& law) const {
    return is_anytime() && !law.rates.empty() ? law.rates.front() : law.alpha;
  }
};

/// A law that makes V = |P x|inf fall in every execution, as the paper's do, with what its design and proof must know.
struct DecayLaw : LawConfig {
  LawTraits traits{};
  std::unique_ptr<Law> (*make)(const DecayLaw&, const LawContext&) = nullptr;

  [[nodiscard]] double rate() const { return traits.guaranteed_rate(*this); }
  [[nodiscard]] bool is_anytime() const { return traits.is_anytime(); }
  /// It holds u = K x for one period, so its loop is linear and has poles.
  [[nodiscard]] bool has_fixed_period() const { return traits.pace == LawTraits::Pace::fixed; }
};

const Registry<Selection>& selections();

}  // namespace attensim
