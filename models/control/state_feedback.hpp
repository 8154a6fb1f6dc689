#pragma once

#include <attensim/control/core_law.hpp>
#include <attensim/control/law_traits.hpp>

#include <attn_feedback.h>

namespace attensim {

/// The rivals of MAC: u = K x on the predicted state, within the saturation. A law that chooses its intervals holds
/// that for as long as the decay condition is met at every listed one.
class StateFeedback final : public Law {
 public:
  /// `arithmetic` is that of the code which will use core().
  StateFeedback(const DecayLaw& config, const LawContext& context, Precision arithmetic = Precision::float64);

  const Decision& decide(const Request& request) override;

  [[nodiscard]] const CoreLaw& core() const { return core_; }

 private:
  CoreLaw core_;
  attn_feedback_law law_{};
  std::vector<double> workspace_;
  Decision decision_;
};

}  // namespace attensim
