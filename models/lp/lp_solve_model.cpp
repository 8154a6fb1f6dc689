#include <attensim/lp/lp_solve_model.hpp>

#include <algorithm>
#include <new>

// Last, because it defines many short macros.
#include <lpsolve/lp_lib.h>

namespace attensim::lp {

struct LpSolveModel::Handle {
  std::unique_ptr<lprec, void (*)(lprec*)> model{nullptr, delete_lp};
  int iterations_left = 0;
};

LpSolveModel::LpSolveModel(int variables) : handle_(std::make_unique<Handle>()) {
  handle_->model.reset(make_lp(variables, 0));
  lprec* model = handle_->model.get();
  if (model == nullptr) throw std::bad_alloc();
  set_verbose(model, NEUTRAL);
  // Callers pass normalised data, and lp_solve's scale factors would go stale when the data change.
  set_scaling(model, SCALE_NONE);
  // The primal first phase of lp_solve 5.5.2.5 reads outside its arrays when a kept basis turns infeasible.
  set_simplextype(model, SIMPLEX_DUAL_PRIMAL);
  set_pivoting(model, PRICER_DEVEX | PRICE_ADAPTIVE);  // the plainer rules cycle on degenerate programs
  set_improve(model, IMPROVE_NONE);
  for (int row = 1; row <= variables; ++row) set_constr_type(model, row, EQ);
  put_abortfunc(
      model,
      [](lprec* running, void* handle) -> int {
        return get_total_iter(running) >= static_cast<Handle*>(handle)->iterations_left ? TRUE : FALSE;
      },
      handle_.get());
}

LpSolveModel::~LpSolveModel() = default;

void LpSolveModel::add_constraint(std::span<const double> coefficients) {
  one_based_.assign(1, 0.0);
  one_based_.insert(one_based_.end(), coefficients.begin(), coefficients.end());
  if (add_column(handle_->model.get(), one_based_.data()) == FALSE) throw std::bad_alloc();
}

void LpSolveModel::set_objective(std::span<const double> coefficients) {
  int row = 0;
  for (const double coefficient : coefficients) set_rh(handle_->model.get(), ++row, coefficient);
}

LpSolveModel::Outcome LpSolveModel::solve(std::span<const double> limits, int iteration_limit) {
  lprec* model = handle_->model.get();
  one_based_.resize(limits.size() + 1);
  std::copy(limits.begin(), limits.end(), one_based_.begin() + 1);
  set_obj_fn(model, one_based_.data());

  iterations_ = 0;
  Outcome outcome = Outcome::gave_up;
  // A kept basis can turn singular. The second attempt starts afresh.
  for (int attempts = 0; attempts < 2 && outcome != Outcome::optimal && iterations_ < iteration_limit; ++attempts) {
    handle_->iterations_left = iteration_limit - iterations_;
    outcome = attempt();
    iterations_ += static_cast<int>(get_total_iter(model));
    if (outcome != Outcome::optimal) default_basis(model);
  }
  return outcome;
}

LpSolveModel::Outcome LpSolveModel::attempt() {
  lprec* model = handle_->model.get();
  const int status = ::solve(model);
  if (status == UNBOUNDED) return Outcome::infeasible;
  if (status == INFEASIBLE) return Outcome::unbounded;
  double* duals = nullptr;
  if (status != OPTIMAL || get_ptr_sensitivity_rhs(model, &duals, nullptr, nullptr) == FALSE) return Outcome::gave_up;
  solution_ = {duals, static_cast<std::size_t>(get_Nrows(model))};
  return Outcome::optimal;
}

std::span<const double> LpSolveModel::multipliers() const {
  double* values = nullptr;
  get_ptr_variables(handle_->model.get(), &values);
  return {values, static_cast<std::size_t>(get_Ncolumns(handle_->model.get()))};
}

}  // namespace attensim::lp
