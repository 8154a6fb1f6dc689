#pragma once

#include <attensim/core/random.hpp>
#include <attensim/core/time.hpp>

#include <algorithm>
#include <cmath>

namespace attensim {

/// When a periodic task or message is released: at offset + k period, up to `jitter` later, for as long as that
/// nominal instant is before `stop`.
struct Timing {
  Nanoseconds period = 0;
  Nanoseconds deadline = 0;  ///< after the nominal instant; 0 for the period
  Nanoseconds offset = 0;
  Nanoseconds jitter = 0;
  Nanoseconds stop = never;
  double probability = 1;  ///< of each release

  [[nodiscard]] Nanoseconds relative_deadline() const { return deadline > 0 ? deadline : period; }
};

/// The instants of a Timing, one after another.
class Releases {
 public:
  Releases(const Timing& timing, RandomStream jitter) : timing_(timing), jitter_(jitter), nominal_(timing.offset) {
    draw();
  }

  [[nodiscard]] Nanoseconds instant() const { return instant_; }
  [[nodiscard]] Nanoseconds deadline() const { return nominal_ + timing_.relative_deadline(); }

  void advance() {
    nominal_ += timing_.period;
    draw();
  }

 private:
  /// The number of releases that are left out before the next has a geometric distribution.
  void skip_some() {
    const double gap = std::floor(std::log1p(-jitter_.uniform()) / std::log1p(-timing_.probability));
    const bool ever_comes = timing_.probability > 0 && gap * to_seconds(timing_.period) < to_seconds(never - nominal_);
    nominal_ = ever_comes ? nominal_ + static_cast<std::int64_t>(gap) * timing_.period : never;
  }

  void draw() {
    if (timing_.probability < 1) skip_some();
    // Jitter beyond the period must not reorder releases.
    instant_ = nominal_ < timing_.stop ? std::max(instant_, nominal_ + jitter_.between(0, timing_.jitter)) : never;
  }

  Timing timing_;
  RandomStream jitter_;
  Nanoseconds nominal_;
  Nanoseconds instant_ = 0;
};

}  // namespace attensim
