#include <attensim/robust/envelope_guard.hpp>

#include <attn_envelope.h>
#include <attn_envelope_guard.h>

namespace attensim {
namespace {

class EnvelopeGuard final : public Watch {
 public:
  EnvelopeGuard(const EnvelopePlan& plan, Nanoseconds period)
      : law_{add_.count("states", plan.specification.states()),
             add_.count("inputs", plan.specification.inputs()),
             add_.time("period_ns", period),
             add_.number("rate", plan.specification.rate),
             add_.number("rest_level", LawContext{0, true}.rest_level(0)),
             add_.number("state_gain", plan.gain),
             add_.number("held_gain", plan.held_gain)},
        handle_(attn_envelope_guard_start(&memory_, &law_)) {}

  [[nodiscard]] const attn_watch& handle() const override { return handle_; }
  [[nodiscard]] std::vector<CoreStruct> constants() const override { return {add_}; }

 private:
  CoreStruct add_{"envelope_guard", "attn_envelope_guard_law", "watch_law"};
  attn_envelope_guard_law law_;
  attn_envelope_guard memory_{};
  attn_watch handle_;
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
