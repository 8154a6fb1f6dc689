#pragma once

#include <attensim/controller/loop_config.hpp>
#include <attensim/cpu/cpu_config.hpp>
#include <attensim/laws/law_kind.hpp>
#include <attensim/nodes/loop_link.hpp>

// What follows from a loop's configuration. The modules and the analysis both use it, so that they agree.
namespace attensim {

/// `bus` is null for a loop whose nodes are wired directly, where nothing is rounded.
LawContext law_context(const LoopConfig& loop, const BusConfig* bus);
LoopFormat loop_format(const LoopConfig& loop, const Wiring& wiring);
LinkRules link_rules(const LoopConfig& loop, const BusConfig* bus);

/// With all its nodes on that bus, which may be null.
Wiring wiring_on(const BusConfig* bus, const LoopConfig& loop);

inline constexpr double most_drift = 0.05;

/// If an input is held back for `delay`.
ClockError clock_error(const Drift& drift, Nanoseconds delay);
/// The longest delay budget that has an input in force before the next sample.
Nanoseconds longest_budget(const LoopConfig& loop);

/// Whether samples come each period, whatever becomes of them, and every result is applied.
bool runs_free(const LoopConfig& loop);

/// Whether a job reads the plant itself, as the sensor is part of its node.
bool polls_sensor(const LoopConfig& loop, const BusConfig* bus);

/// A timer's job reads after its first nanosecond. With none, it would race a sample that arrives at its release.
inline constexpr Nanoseconds least_remote_execution = 1;

/// Whether its reference changes during the run, and then calls for a sample.
bool is_woken_by_reference(const LoopConfig& loop);

/// The control jobs as the scheduler sees them. Its period is the shortest interval.
Task control_task(const LoopConfig& loop);

/// The execution time that the scheduler reserves for each job. Empty unless it grants the intervals.
std::optional<Nanoseconds> reserved_budget(const LoopConfig& loop);

GuardSettings guard_settings(const LoopConfig& loop);

/// What its sensor runs between samples, or null.
std::unique_ptr<Watch> watch_of(const LoopConfig& loop, const BusConfig* bus);

Nanoseconds watchdog_time(const LoopConfig& loop);

}  // namespace attensim
