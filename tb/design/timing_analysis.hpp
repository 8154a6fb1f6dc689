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

  [[nodiscard]] bool meets_deadline() const { return response && *response <= deadline; }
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
  analysis::Bound command_bus = 0;
  analysis::Bound execution = 0;  ///< the part of `cpu` that is the job itself
  Nanoseconds nodes = 0;          ///< what sensor and actuator take, and what a sample waits for a timer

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

/// Whether a sample can go unanswered on this bus.
bool loses_frames(const BusConfig* bus);

}  // namespace attensim
