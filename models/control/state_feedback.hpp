#pragma once

#include <attensim/control/discretise.hpp>
#include <attensim/control/law.hpp>

namespace attensim {

/// What the rivals of MAC share: u = K x on the predicted state, within the saturation.
class StateFeedback : public Law {
 public:
  StateFeedback(const LawConfig& config, const LawContext& context)
      : config_(config),
        prediction_(discretise(config.model, to_seconds(context.delay))),
        rest_level_(context.rest_level(norm_inf(config.K))) {}

  /// For the first interval.
  const Decision& decide(const Request& request) override {
    x_ = prediction_.F * request.sample + prediction_.G * request.held;
    decision_ = {.input = config_.K * x_,
                 .interval = config_.intervals.front(),
                 .rate = config_.alpha,
                 .status = norm_inf(x_) < rest_level_ ? DecisionStatus::at_rest : DecisionStatus::ok};
    decision_.work.states_prepared = 1;
    if (config_.saturation.size() > 0) {
      decision_.input = decision_.input.cwiseMin(config_.saturation).cwiseMax(-config_.saturation);
    }
    return decision_;
  }

 protected:
  LawConfig config_;
  Hold prediction_;
  double rest_level_;
  Vector x_;  ///< as predicted
  Decision decision_;
};

}  // namespace attensim
