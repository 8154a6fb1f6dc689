#pragma once

#include <attensim/control/law_config.hpp>
#include <attensim/cpu/cpu_config.hpp>
#include <attensim/plant/plant_config.hpp>

#include <cstdint>

namespace attensim {

/// Where a control job's execution time comes from.
struct Latency {
  enum class Kind {
    counted,   ///< the solver's work, through a calibrated cost model
    measured,  ///< the host's clock
    emulated,  ///< the cycles of the exported code on an emulated core
    fixed
  };
  Kind kind = Kind::counted;
  Nanoseconds time = 0;                      ///< for Kind::fixed
  double scale = 1;                          ///< multiplies the other kinds
  Precision precision = Precision::float32;  ///< of the code on a Cortex-M core
};

/// Who chooses AAC's intervals.
struct Grants {
  enum class Kind { uniform, listed, scheduler };
  Kind kind = Kind::uniform;
  std::vector<Nanoseconds> list{};  ///< repeated
  /// Kind::scheduler grants the shortest interval in which this share of the CPU's slack adds up to the budget.
  double slack_share = 0.5;
  Nanoseconds budget = 0;  ///< of execution time for each job; 0 for a quarter of the shortest interval
};

enum class Encoding { float32, float64 };
enum class Compensation { predict, none };

/// What releases a control job.
enum class Trigger {
  sensor,  ///< the arrival of a sample
  timer    ///< the CPU, once a period. The job reads when it starts, and its input is applied on arrival.
};

/// What a loop's nodes are called on their buses: stations on Ethernet, or some of a CAN bus's `nodes`.
struct NodeNames {
  std::string sensor = "sensor";
  std::string controller = "controller";
  std::string actuator = "actuator";
};

/// By what share the clocks of sensor and actuator run faster than the controller's.
struct Drift {
  double sensor = 0;
  double actuator = 0;
  Nanoseconds sync = 10 * millisecond;  ///< how often a time service measures their offsets

  [[nodiscard]] bool any() const { return sensor != 0 || actuator != 0; }
};

/// A loop's place on its CPU and bus.
struct Placement {
  int priority = 0;
  Nanoseconds deadline = 0;  ///< of a control job, after its release; 0 for the shortest interval
  std::uint32_t first_id = 0x100;
  bool extended = false;
  Encoding encoding = Encoding::float32;
  Compensation compensation = Compensation::predict;
  Nanoseconds delay_budget = 0;
  Nanoseconds watchdog = 0;  ///< 0 for the shortest interval or twice the delay budget, whichever is longer
  Trigger trigger = Trigger::sensor;
  MissPolicy on_miss = MissPolicy::run_on;  ///< under Trigger::timer
  Nanoseconds sensor_lead = 0;    ///< under Trigger::timer, a remote sensor samples this long before each release
  Nanoseconds sensor_time = 0;    ///< from a sample until its frames are queued
  Nanoseconds actuator_time = 0;  ///< from a command's last frame until it can act
  std::vector<int> affinity{};    ///< the cores that its jobs may run on; empty for all
  NodeNames nodes{};
  int pcp = 7;  ///< the class of its frames on Ethernet
  Drift drift{};
};

struct LoopConfig {
  std::string name;
  PlantConfig plant;
  LawConfig law;
  Latency latency{};
  Grants grants{};
  Placement placement{};
  Nanoseconds guard_period = 0;  ///< how often the sensor checks V between samples; 0 for no guard
  Reference reference{};         ///< for a law that has LawConfig::tracking
};

}  // namespace attensim
