#include <attensim/kernel/clock.hpp>

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace attensim {
namespace {

// SystemC runs one process at a time, so these need no guard.
sc_dt::uint64 nanosecond_ticks = 0;
Nanoseconds clock_end = 0;

/// Out of line, so that ticks_per_nanosecond() inlines to a load: the clock is read several times for each event.
[[gnu::noinline]] void measure_clock() {
  const sc_core::sc_time nanosecond(1, sc_core::SC_NS);
  if (sc_core::sc_get_time_resolution() > nanosecond || nanosecond.value() == 0) {
    throw std::logic_error("attensim needs a time resolution of 1 ns or finer");
  }
  nanosecond_ticks = nanosecond.value();
  const sc_dt::uint64 countable = std::numeric_limits<sc_dt::uint64>::max() / nanosecond_ticks - 1;
  clock_end = static_cast<Nanoseconds>(std::min<sc_dt::uint64>(countable, never));
}

sc_dt::uint64 ticks_per_nanosecond() {
  if (nanosecond_ticks == 0) measure_clock();
  return nanosecond_ticks;
}

}  // namespace

Nanoseconds now() {
  const sc_dt::uint64 ticks = sc_core::sc_get_curr_simcontext()->time_stamp().value();
  const sc_dt::uint64 unit = ticks_per_nanosecond();
  return static_cast<Nanoseconds>(unit == 1 ? ticks : ticks / unit);
}

Nanoseconds end_of_time() {
  if (clock_end == 0) measure_clock();
  return clock_end;
}

Nanoseconds instant_after(const sc_core::sc_time& delay) {
  return static_cast<Nanoseconds>((sc_core::sc_time_stamp() + delay).value() / ticks_per_nanosecond());
}

sc_core::sc_time to_sc_time(Nanoseconds span) {
  return sc_core::sc_time::from_value(static_cast<sc_dt::uint64>(span) * ticks_per_nanosecond());
}

void notify_at(sc_core::sc_event& event, Nanoseconds instant) {
  event.cancel();
  if (instant >= never) return;
  const Nanoseconds present = now();  // which has measured the clock
  // Beyond the clock's end, the ticks would wrap round to an instant of the run.
  const Nanoseconds span = std::clamp(instant, present, clock_end) - present;
  event.notify(sc_core::sc_time::from_value(static_cast<sc_dt::uint64>(span) * nanosecond_ticks));
}

}  // namespace attensim
