#include <attensim/robust/envelope_guard.hpp>

#include <attn_envelope.h>

namespace attensim {
namespace {

class EnvelopeGuard final : public Watch {
 public:
  EnvelopeGuard(const EnvelopePlan& plan, Nanoseconds period)
      : envelope_(plan), rate_(plan.specification.rate), period_(period) {}

  Nanoseconds restart(const HeardCommand& command) override {
    envelope_.renew(command.sample, command.old_input, command.sample_time, rate_);
    return command.actuation_time + period_;
  }
  [[nodiscard]] Nanoseconds period() const override { return period_; }
  bool fires(const Vector& x, Nanoseconds time) override {
    const double size = norm_inf(x);
    return size > 1.01 * ATTN_ENVELOPE_RESTART * envelope_.at(time) && size > LawContext{0, true}.rest_level(0);
  }
  [[nodiscard]] bool replaces_plan() const override { return false; }

 private:
  EnvelopeTracker envelope_;
  double rate_;
  Nanoseconds period_;
};

}  // namespace

void EnvelopeTracker::renew(const Vector& sample, const Vector& held, Nanoseconds time, double rate) {
  const double state = norm_inf(sample);
  size_ = attn_renewed_envelope(at(time), state, gain_ * state + held_gain_ * norm_inf(held));
  rate_ = rate;
  time_ = time;
}

std::unique_ptr<Watch> make_envelope_guard(const EnvelopePlan& plan, Nanoseconds period) {
  return std::make_unique<EnvelopeGuard>(plan, period);
}

}  // namespace attensim
