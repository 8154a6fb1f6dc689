#pragma once

#include <attensim/control/linear_system.hpp>

#include <functional>

namespace attensim {

/// Returns the value at a point, and writes the gradient there. The value may be infinite.
using Objective = std::function<double(const Vector& point, Vector& gradient)>;

/// BFGS with a weak Wolfe line search, which also copes with kinks. It stops when it stalls,
/// or after about `evaluations`.
Vector minimise(const Objective& objective, Vector start, int evaluations);

}  // namespace attensim
