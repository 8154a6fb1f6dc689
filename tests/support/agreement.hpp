#pragma once

namespace attensim::test {

/// Two solvers may choose different rungs where the higher one is this close to having no input, relative to the bound
/// on V.
inline constexpr double boundary_tolerance = 1e-7;

struct Agreement {
  int states = 0;
  int plants = 0;
  int on_boundary = 0;  ///< differences within the tolerance
  int differences = 0;  ///< all others
  int broken_promises = 0;
  int cut_short = 0;
};

/// Runs dense and lp_solve on seeded states of random plants. Half the plants are degenerate: repeated rows of P,
/// repeated or idle inputs, uncontrollable modes, or whole numbers throughout.
Agreement compare_solvers(int plants, int states_each);

}  // namespace attensim::test
