#pragma once

#include <attensim/core/time.hpp>

namespace attensim {

/// A node's own clock, against the controller's, which is the simulation's. Its timers are never corrected. A time
/// service measures its offset every `sync`, which is what its time stamps go by.
struct NodeClock {
  double drift = 0;  ///< above 0 if it runs fast
  Nanoseconds sync = 1;

  [[nodiscard]] Nanoseconds reading(Nanoseconds time) const { return drift == 0 ? time : time + lead_at(time); }
  /// When it first reads this or more.
  [[nodiscard]] Nanoseconds time_of(Nanoseconds reading) const;
  /// By how much it was ahead when that was last measured.
  [[nodiscard]] Nanoseconds known_offset(Nanoseconds time) const {
    return drift == 0 ? 0 : lead_at(time - time % sync);
  }

 private:
  [[nodiscard]] Nanoseconds lead_at(Nanoseconds time) const;
};

}  // namespace attensim
