#include <attensim/control/state_feedback.hpp>
#include <attensim/laws/decay_kind.hpp>

#include <cmath>

namespace attensim {
namespace {

/// u = K x, held for as long as the decay condition holds at every listed interval.
class SelfTriggeredLaw final : public StateFeedback {
 public:
  SelfTriggeredLaw(const LawConfig& config, const LawContext& context)
      : StateFeedback(config, context), rounding_(context.wire_rounding()) {
    for (const Nanoseconds interval : config.intervals) {
      const Hold hold = discretise(config.model, to_seconds(interval));
      ahead_.push_back({config.P * hold.F, config.P * hold.G});
    }
  }

  const Decision& decide(const Request& request) override {
    StateFeedback::decide(request);
    const Vector& u = decision_.input;
    const Vector x_error = rounding_ * (prediction_.F.cwiseAbs() * request.sample.cwiseAbs());
    const Vector u_error = rounding_ * u.cwiseAbs();
    const double value = norm_inf(config_.P * x_);
    const double value_error = norm_inf(config_.P.cwiseAbs() * x_error);

    for (std::size_t level = 0; level < ahead_.size(); ++level) {
      const auto& [PF, PG] = ahead_[level];
      const double decay = std::exp(-config_.alpha * to_seconds(config_.intervals[level]));
      const double reached = norm_inf(PF * x_ + PG * u);
      const double margin = norm_inf(PF.cwiseAbs() * x_error + PG.cwiseAbs() * u_error) + decay * value_error;
      decision_.work.rows_prepared += static_cast<int>(PF.rows());
      if (level == 0 && reached > decay * value * (1 + 1e-10) && decision_.status == DecisionStatus::ok) {
        decision_.status = DecisionStatus::infeasible;
      }
      if (reached + margin > decay * value) break;
      decision_.interval = config_.intervals[level];
    }
    return decision_;
  }

 private:
  double rounding_;
  std::vector<Hold> ahead_;  ///< P F and P G at each interval
};

class SelfTriggeredKind final : public DecayKind {
 public:
  SelfTriggeredKind() : DecayKind({}, make_with<SelfTriggeredLaw>) {}

  [[nodiscard]] Work worst_work(const LawConfig& law) const override {
    return {.states_prepared = 1, .rows_prepared = static_cast<int>(law.P.rows() * std::ssize(law.intervals))};
  }
};

}  // namespace

std::unique_ptr<LawKind> self_triggered_kind() { return std::make_unique<SelfTriggeredKind>(); }

}  // namespace attensim
