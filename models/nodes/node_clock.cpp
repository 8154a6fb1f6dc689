#include <attensim/nodes/node_clock.hpp>

#include <cmath>

namespace attensim {

Nanoseconds NodeClock::lead_at(Nanoseconds time) const { return std::llround(drift * static_cast<long double>(time)); }

Nanoseconds NodeClock::time_of(Nanoseconds reading) const {
  if (drift == 0 || reading >= never) return reading;
  Nanoseconds time = std::llround(static_cast<long double>(reading) / (1.0L + drift)) - 2;
  while (this->reading(time) < reading) ++time;
  return time;
}

}  // namespace attensim
