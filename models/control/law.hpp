#pragma once

#include <attensim/control/law_config.hpp>

#include <limits>
#include <memory>

namespace attensim {

/// What stands between the law and the plant.
struct LawContext {
  Nanoseconds delay = 0;          ///< an input takes effect this long after its sample; 0 without prediction
  bool single_precision = false;  ///< states and inputs are rounded to float32 on the way
  ClockError clocks{};

  /// The largest relative error of that rounding.
  [[nodiscard]] double wire_rounding() const { return single_precision ? 0x1p-24 : 0; }
  /// The |x| below which x, or an input of `gain` times its size, nears the end of the number range.
  [[nodiscard]] double rest_level(double gain) const;
};

/// How much of its search a decision may run, in simplex iterations.
struct Allowance {
  int iterations = std::numeric_limits<int>::max();
  int solve_charge = 0;  ///< what starting a program takes of them
};

struct Request {
  Vector sample;    ///< what was measured
  Vector held;      ///< the input that acts until the new one does
  int granted = 0;  ///< for a law that is granted its intervals: the index of this one
  Allowance allowance{};
  Vector reference{};    ///< what the measurements should be; empty for zero
  Nanoseconds time = 0;  ///< of the sample
};

enum class DecisionStatus {
  ok,
  limited,     ///< the input keeps the promise, but the search was cut short
  infeasible,  ///< no input was found that keeps it
  at_rest,     ///< the state is too small to promise anything
  not_finite
};

/// What a decision cost, for `latency: counted`.
struct Work {
  int solves = 0;
  int iterations = 0;
  int states_prepared = 0;         ///< the predicted state, and each one looked ahead to
  int rows_prepared = 0;           ///< products of a table's row with such a state
  int rows_checked = 0;            ///< products of a table's row with an input, outside the solver
  int rows_solved = 0;             ///< summed over the solves
  std::int64_t rows_iterated = 0;  ///< summed over the iterations
};

struct Decision {
  Vector input;
  Nanoseconds interval = 0;  ///< until the next sample: one of the configuration's intervals
  double rate = 0;           ///< of the decay that it promises
  DecisionStatus status = DecisionStatus::ok;
  Work work{};
  double emulated_cycles = 0;
};

/// Maps measurements and references to an input and a next instant. Each loop has its own, so it may have memory.
class Law {
 public:
  virtual ~Law() = default;
  /// The result is valid until the next call.
  virtual const Decision& decide(const Request& request) = 0;
};

}  // namespace attensim
