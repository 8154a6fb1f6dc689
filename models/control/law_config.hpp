#pragma once

#include <attensim/control/linear_system.hpp>
#include <attensim/core/time.hpp>

#include <map>
#include <string>
#include <vector>

namespace attensim {

/// Which of the feasible inputs a law takes.
enum class Selection { center, min_input, lookahead };

enum class Precision { float32, float64 };

/// A control law and its parameters. design_controller() fills in what is left empty.
struct LawConfig {
  std::string name = "mac";  ///< mac, aac, self_triggered, periodic, event_triggered, or a registered one
  LinearSystem model{};      ///< the plant as the controller believes it to be
  double alpha = 0;          ///< the decay rate to guarantee, in 1/s
  Matrix K{};                ///< u = K x
  Matrix P{};                ///< V(x) = |P x|inf
  double beta = 0;           ///< |u|inf <= beta |x|inf
  std::vector<Nanoseconds> intervals{};
  std::vector<double> rates{};  ///< aac only
  Selection select = Selection::center;
  std::string solver = "lp_solve";
  int iteration_limit = 0;                   ///< simplex iterations in one decision; 0 for the default
  Matrix safe_gain{};                        ///< gives the input when that limit is hit; K if empty
  Vector saturation{};                       ///< the largest magnitude of each input; empty for none
  std::map<std::string, Matrix> settings{};  ///< the keys that only this law has
};

}  // namespace attensim
