#include <attensim/lp/solver.hpp>

namespace attensim::lp {

attn_solver Solver::handle() {
  return {this,
          [](void* self, const attn_query* query, double* u) { return static_cast<Solver*>(self)->solve(*query, u); }};
}

const Registry<SolverFactory>& solvers() {
  static const Registry<SolverFactory> registry{
      {"lp_solve", make_lp_solve_solver},
      {"dense", make_dense_solver},
  };
  return registry;
}

}  // namespace attensim::lp
