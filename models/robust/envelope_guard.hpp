#pragma once

#include <attensim/control/watch.hpp>
#include <attensim/robust/envelope_plan.hpp>

namespace attensim {

/// Follows a law's envelope from outside, by its samples alone.
class EnvelopeTracker {
 public:
  explicit EnvelopeTracker(const EnvelopePlan& plan) : gain_(plan.gain), held_gain_(plan.held_gain) {}

  /// `rate` is that at which it falls from here.
  void renew(const Vector& sample, const Vector& held, Nanoseconds time, double rate);
  [[nodiscard]] double at(Nanoseconds time) const { return size_ * std::exp(-rate_ * to_seconds(time - time_)); }

 private:
  double gain_;
  double held_gain_;
  double size_ = 0;
  double rate_ = 0;
  Nanoseconds time_ = 0;
};

/// See attn_envelope_guard.h.
std::unique_ptr<Watch> make_envelope_guard(const EnvelopePlan& plan, Nanoseconds period);

}  // namespace attensim
