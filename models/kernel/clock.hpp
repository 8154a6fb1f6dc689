#pragma once

#include <attensim/core/time.hpp>

#include <systemc>

// Simulated time in whole nanoseconds, under any SystemC time resolution of 1 ns or finer.
namespace attensim {

Nanoseconds now();

/// SystemC counts ticks in 64 bits, so instants from here on never come. At a resolution of 1 fs that is 5 hours.
Nanoseconds end_of_time();

/// The instant that a timing annotation stands for.
Nanoseconds instant_after(const sc_core::sc_time& delay);

sc_core::sc_time to_sc_time(Nanoseconds span);

/// Notifies the event at the instant, in place of any pending notification. An instant that has come means the next
/// delta cycle.
void notify_at(sc_core::sc_event& event, Nanoseconds instant);

}  // namespace attensim
