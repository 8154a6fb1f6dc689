#pragma once

#include <limits>
#include <memory>
#include <span>
#include <vector>

namespace attensim::lp {

/// maximise c . z subject to A z <= b, with z free, on lp_solve. The model is kept, so b and c can change and the next
/// solve starts from the last basis.
///
/// lp_solve is given the dual, minimise b . y subject to A'y = c and y >= 0: its basis then has as many rows as z has
/// entries, however many constraints there are.
class LpSolveModel {
 public:
  enum class Outcome { optimal, infeasible, unbounded, gave_up };

  explicit LpSolveModel(int variables);
  ~LpSolveModel();
  LpSolveModel(const LpSolveModel&) = delete;
  LpSolveModel& operator=(const LpSolveModel&) = delete;

  void add_constraint(std::span<const double> coefficients);
  void set_objective(std::span<const double> coefficients);

  Outcome solve(std::span<const double> limits, int iteration_limit = std::numeric_limits<int>::max());

  /// Of the last solve.
  [[nodiscard]] int iterations() const { return iterations_; }
  /// z and y at the optimum, valid until the next solve.
  [[nodiscard]] std::span<const double> solution() const { return solution_; }
  [[nodiscard]] std::span<const double> multipliers() const;

 private:
  struct Handle;
  Outcome attempt();

  std::unique_ptr<Handle> handle_;
  std::vector<double> one_based_;
  std::span<const double> solution_;
  int iterations_ = 0;
};

}  // namespace attensim::lp
