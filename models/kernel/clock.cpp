#include <attensim/kernel/clock.hpp>

#include <algorithm>
#include <stdexcept>

namespace attensim {
namespace {

/// Out of line, so that ticks_per_nanosecond() inlines to a load: the clock is read several times for each event.
[[gnu::noinline]] sc_dt::uint64 measure_nanosecond() {
  const sc_core::sc_time nanosecond(1, sc_core::SC_NS);
  if (sc_core::sc_get_time_resolution() > nanosecond || nanosecond.value() == 0) {
    throw std::logic_error("attensim needs a time resolution of 1 ns or finer");
  }
  return nanosecond.value();
}

sc_dt::uint64 ticks_per_nanosecond() {
  static sc_dt::uint64 ticks = 0;  // SystemC runs one process at a time, so this needs no guard
  if (ticks == 0) ticks = measure_nanosecond();
  return ticks;
}

}  // namespace

Nanoseconds now() {
  const sc_dt::uint64 ticks = sc_core::sc_get_curr_simcontext()->time_stamp().value();
  const sc_dt::uint64 unit = ticks_per_nanosecond();
  return static_cast<Nanoseconds>(unit == 1 ? ticks : ticks / unit);
}

Nanoseconds instant_after(const sc_core::sc_time& delay) {
  return static_cast<Nanoseconds>((sc_core::sc_time_stamp() + delay).value() / ticks_per_nanosecond());
}

sc_core::sc_time to_sc_time(Nanoseconds span) {
  return sc_core::sc_time::from_value(static_cast<sc_dt::uint64>(span) * ticks_per_nanosecond());
}

void notify_at(sc_core::sc_event& event, Nanoseconds instant) {
  event.cancel();
  if (instant < never) event.notify(to_sc_time(std::max<Nanoseconds>(instant - now(), 0)));
}

}  // namespace attensim
