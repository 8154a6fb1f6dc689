#pragma once

#include <attensim/control/linear_system.hpp>
#include <attensim/lp/lp_solve_model.hpp>

namespace attensim {

/// maximise c . z over constraints inside the box |z|inf <= 1, with a bound that does not depend on the solver being
/// right: for any multipliers y >= 0, c . z <= y . b + |c - A'y|_1.
///
/// Of many constraints, the solver is shown only those that have been violated.
class LinearProgram {
 public:
  struct Optimum {
    double bound;
    Vector point;     ///< empty if the solver failed or the work ran out
    double work = 0;  ///< multiplications spent, roughly
  };

  explicit LinearProgram(Index variables);

  /// row . z <= limit
  void add(const Vector& row, double limit);
  /// |rows z| <= 1
  void add_slabs(const Matrix& rows);

  Optimum maximize(const Vector& objective, double most_work = 1e9);
  /// Of the last optimum, for the constraints in the order added. The box comes first: +z1, -z1, +z2, ...
  [[nodiscard]] const Vector& multipliers() const { return multipliers_; }

 private:
  struct Constraint {
    Vector row;
    double limit;
    double size;  ///< by which both were divided
    bool shown = false;
  };

  void show(std::size_t index);
  bool show_violated(const Vector& point);
  double bound_from_multipliers(const Vector& objective, double size);

  lp::LpSolveModel model_;
  std::vector<Constraint> constraints_;
  std::vector<std::size_t> shown_;
  std::vector<double> shown_limits_;
  Vector multipliers_;
};

}  // namespace attensim
