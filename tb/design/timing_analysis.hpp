#pragma once

#include <attensim/analysis/response_time.hpp>
#include <attensim/control/assessment.hpp>
#include <attensim/scenario/scenario.hpp>

namespace attensim {

/// The worst case of one task, or one message.
struct ResponseBound {
  std::string name;
  analysis::Bound response{};
  Nanoseconds deadline = never;  ///< what is left of it after the worst jitter; `never` for a loop's frames
  bool soft = false;
  bool overflows = false;  ///< a frame can be lost in a full queue

  [[nodiscard]] bool meets_deadline() const { return response && *response <= deadline && !overflows; }
};

struct ResourceBounds {
  std::vector<ResponseBound> entries;  ///< the background load first, then the loops'
  double load = 0;                     ///< with every loop at its shortest interval
  std::string obstacle{};              ///< why no analysis applies, if none does
};

/// A loop's chain from sample to arrival.
struct LoopDelay {
  analysis::Bound sample_bus = 0;
  analysis::Bound cpu = 0;
  analysis::Bound command_bus = 0;  ///< with the echo, if it has one
  analysis::Bound execution = 0;    ///< the part of `cpu` that is the job itself
  Nanoseconds nodes = 0;            ///< what sensor and actuator take, and what a sample waits for a timer
  Nanoseconds clocks = 0;           ///< by how much the actuator's clock can have an input fall due early
  std::string slowest_bus{};        ///< or the one that leaves it without a bound
  /// The CPU or bus that is most to blame, if the next sample can come before this one is answered.
  std::string overtaken_on{};
  std::string lossy_bus{};  ///< one that can lose its frames, if any does

  [[nodiscard]] analysis::Bound total() const;
};

/// In the order of the scenario's CPUs, buses and loops.
struct TimingBounds {
  std::vector<ResourceBounds> cpus;
  std::vector<ResourceBounds> buses;
  std::vector<LoopDelay> loops;
};

/// Holistic analysis: each stage of a loop inherits the response of the stages before it as release jitter, and the
/// whole is repeated until nothing changes. A watchdog of 0 stands for one that never fires.
TimingBounds analyse_timing(const Scenario& scenario);

LoopTiming timing_of(const Scenario& scenario, const LoopSpec& loop, const LoopDelay& delay);

}  // namespace attensim
