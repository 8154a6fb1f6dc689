#pragma once

#include <attensim/control/linear_system.hpp>

#include <functional>
#include <vector>

// What design needs of a plant that is not linear: where it rests, and how it moves near there.
namespace attensim {

/// Each has a NaN where it is not defined.
struct Motion {
  Vector rates;
  Vector outputs;
};

using Probe = std::function<Motion(const Vector& x, const Vector& u)>;

struct Linearisation {
  LinearSystem system;
  Matrix C;
  Matrix D;
  /// If not, a jump was left out, or a slope is taken on one side only. It is NaN where there is none to take.
  bool is_smooth = true;
};

/// By central differences, each with the step at which it changes least. Entries have ten digits.
Linearisation linearise(const Probe& probe, const Vector& x, const Vector& u);

/// The states on which an output depends, however indirectly, near this point.
std::vector<Index> states_that_show(const Probe& probe, const Vector& x, const Vector& u);

struct RestSearch {
  std::vector<Index> states;  ///< that must be still
  Vector outputs{};           ///< where they must be; NaN or empty for anywhere
  bool moves_x = true;        ///< those states
  bool moves_u = true;
};

struct Rest {
  Vector x;
  Vector u;
  bool is_found = false;
};

/// Newton's method with the least steps, so it ends near where it starts. It does not move from a start that will do.
Rest find_rest(const Probe& probe, const RestSearch& search, const Vector& x, const Vector& u);

}  // namespace attensim
