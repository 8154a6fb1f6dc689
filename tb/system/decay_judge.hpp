#pragma once

#include <attensim/control/discretise.hpp>
#include <attensim/system/disturbances.hpp>
#include <attensim/system/promise_judge.hpp>

namespace attensim {

/// Checks each execution's decay condition on the true trajectory, at each listed interval that it covers.
class DecayJudge final : public sc_core::sc_module, public PromiseJudge {
 public:
  SC_HAS_PROCESS(DecayJudge);

  struct WholeHold {
    Nanoseconds span;
    double before;
    double after;
  };

  /// `rounding` bounds the relative error of a sample, and of the arithmetic on it. `predicted_lead` is the delay
  /// budget, where clocks that drift make the true delay differ from it.
  DecayJudge(const sc_core::sc_module_name& name, const LawConfig& law, Plant& plant, const Disturbances& disturbances,
             double rounding, std::optional<Nanoseconds> predicted_lead);

  void add(const Execution& execution);
  /// Makes the checks that are due now, if its process has not yet.
  void check();

  /// Sizes are V over its bound.
  [[nodiscard]] const Tally& violations() const override { return violations_; }
  /// Breaches that a disturbance accounts for.
  [[nodiscard]] std::int64_t excused() const override { return excused_; }
  /// Whether this execution's state was too small to be told from the rounding error of its sample.
  [[nodiscard]] bool was_lost_in_rounding(const Execution& execution) const { return lost_ == execution.index; }
  /// The first that ran undisturbed to the end of its interval.
  [[nodiscard]] const std::optional<WholeHold>& first_whole_hold() const { return first_whole_hold_; }

  void report(Findings& findings) const override;

 private:
  /// An execution whose decay condition has instants still to come.
  struct Promise {
    Execution execution;
    std::size_t level = 0;
  };

  Vector predicted_terms(const Execution& execution);
  bool is_rounding_error(const Execution& execution);
  bool is_settled(Promise& promise);
  void attribute_breach(const Execution& execution, double value);
  /// The state now, less that at rest.
  const Vector& offset();
  const Hold& model_over(Nanoseconds span);

  const LawConfig& law_;
  Plant& plant_;
  const Disturbances& disturbances_;
  double rounding_;
  std::optional<Nanoseconds> predicted_lead_;
  std::vector<Promise> promises_;  ///< the first `open_`; the rest keep their memory for later ones
  std::size_t open_ = 0;
  std::map<Nanoseconds, Hold> holds_;
  Vector offset_;
  Tally violations_;
  std::int64_t excused_ = 0;
  std::int64_t lost_ = -1;
  std::optional<WholeHold> first_whole_hold_;
  sc_core::sc_event due_;
};

}  // namespace attensim
