#pragma once

#include <attensim/control/linear_system.hpp>
#include <attensim/core/time.hpp>

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace attensim {

/// Which of the feasible inputs a law takes.
enum class Selection { center, min_input, lookahead };

enum class Precision { float32, float64 };

/// How a law is designed and proven.
enum class Method {
  paper,   ///< V(x) falls in every execution, on the model
  sampled  ///< |x(t)| stays within an envelope, on every plant near the model
};

/// How far the clocks of a loop's nodes can put its instants off.
struct ClockError {
  Nanoseconds skew = 0;  ///< an input takes effect within this of the instant that it was predicted for
  double rate = 0;       ///< the time between samples is within this share of the interval

  [[nodiscard]] bool any() const { return skew > 0 || rate > 0; }
  /// By how much the time between two samples can be off. A clock counts whole nanoseconds.
  [[nodiscard]] Nanoseconds in_hold(Nanoseconds interval) const {
    return rate > 0 ? static_cast<Nanoseconds>(rate * static_cast<double>(interval)) + 3 : 0;
  }
  bool operator==(const ClockError&) const = default;
};

/// Each entry of the plant's A and B is constant, and this near to the model's.
struct Uncertainty {
  struct Bound {
    double share = 0;   ///< of each entry
    Matrix absolute{};  ///< in place of a share
  };
  Bound A{};
  Bound B{};
};

/// What an observer adds to its estimate, for each unit of an output's surprise, after this long without a sample.
struct ObserverGain {
  Nanoseconds gap = 0;
  Matrix L{};  ///< a row for each state, and then for each offset
};

/// For a law that sees outputs and follows a reference.
struct Tracking {
  Matrix C{};                       ///< the model's outputs are C x
  std::vector<Index> referenced{};  ///< the outputs that the reference lists
  bool has_loads = false;

  // design_controller() fills these in, for a law that has an observer.
  Matrix offsets{};                      ///< the observer takes dx/dt to be A x + B u + offsets d, with d constant
  std::vector<ObserverGain> observer{};  ///< by rising gap
  std::vector<Matrix> gains{};           ///< under Method::sampled, a K for each interval

  /// The states, inputs and outputs at the operating point, from which the model's are distances; empty for zero.
  /// LawConfig::saturation is then the distance to the nearer limit.
  Vector origin{};
};

struct EnvelopePlan;

/// A control law and its parameters. design_controller() fills in what is left empty.
struct LawConfig {
  std::string name = "mac";  ///< a scenario's `law`, or a registered one
  LinearSystem model{};      ///< the plant as the controller believes it to be
  double alpha = 0;          ///< the decay rate to guarantee, in 1/s
  Matrix K{};                ///< u = K x
  Matrix P{};                ///< V(x) = |P x|inf
  double beta = 0;           ///< |u|inf <= beta |x|inf
  std::vector<Nanoseconds> intervals{};
  std::vector<double> rates{};  ///< aac only
  Selection select = Selection::center;
  std::string solver = "lp_solve";
  int iteration_limit = 0;                     ///< simplex iterations in one decision; 0 for the default
  Matrix safe_gain{};                          ///< gives the input when that limit is hit; K if empty
  Vector saturation{};                         ///< the largest magnitude of each input; empty for none
  std::map<std::string, Matrix> settings{};    ///< the keys that only this law has
  Method method = Method::paper;               ///< a law that has only one ignores this
  std::optional<Uncertainty> uncertainty{};    ///< under Method::sampled, none is 5% or as much as can be proven
  std::shared_ptr<const EnvelopePlan> plan{};  ///< what Method::sampled has proven; only a design sets it
  std::optional<Tracking> tracking{};          ///< none for a law that steers the whole measured state to zero

  /// How many numbers a sample has.
  [[nodiscard]] Index outputs() const { return tracking ? tracking->C.rows() : model.states(); }
};

}  // namespace attensim
