#pragma once

#include <attensim/core/registry.hpp>

#include <attn_lp.h>

#include <memory>

namespace attensim::lp {

/// A back end for the programs of attn_lp.h. It serves one matrix of normals, so it may keep models between queries.
class Solver {
 public:
  virtual ~Solver() = default;

  virtual attn_answer solve(const attn_query& query, double* u) = 0;

  /// This solver as the C core sees it.
  [[nodiscard]] virtual attn_solver handle();
};

/// The size of that matrix.
struct Shape {
  int rows;
  int inputs;
};

using SolverFactory = std::unique_ptr<Solver> (*)(Shape);
const Registry<SolverFactory>& solvers();

std::unique_ptr<Solver> make_lp_solve_solver(Shape shape);
std::unique_ptr<Solver> make_dense_solver(Shape shape);

}  // namespace attensim::lp
