#include <attensim/lp/lp_solve_model.hpp>
#include <attensim/lp/solver.hpp>

#include <algorithm>
#include <map>
#include <tuple>

namespace attensim::lp {
namespace {

class LpSolveSolver final : public Solver {
 public:
  attn_answer solve(const attn_query& query, double* u) override {
    // lp_solve's tolerances are absolute, so lengths are measured in units of the narrowest slab.
    const double unit = std::min(*std::min_element(query.bounds, query.bounds + query.inputs),
                                 *std::min_element(query.limits, query.limits + query.rows));
    if (unit <= 0) return {ATTN_EMPTY, 0, query.rows};

    limits_.clear();
    for (int j = 0; j < query.inputs; ++j) limits_.insert(limits_.end(), 2, query.bounds[j] / unit);
    for (int i = 0; i < query.rows; ++i) {
      limits_.push_back((query.limits[i] - query.offsets[i]) / unit);
      limits_.push_back((query.limits[i] + query.offsets[i]) / unit);
    }

    auto& model = models_[{query.goal, query.normals, query.rows}];
    // Only the least bad input's program has the limits in its matrix.
    if (!model || query.goal == ATTN_LEAST_BAD) model = build(query, unit);
    const LpSolveModel::Outcome outcome = model->solve(limits_, query.iteration_limit);

    attn_answer answer{ATTN_EMPTY, model->iterations(), query.rows};
    if (outcome == LpSolveModel::Outcome::optimal) {
      if (query.goal != ATTN_LEAST_BAD && model->solution().back() < 0) return answer;
      for (int j = 0; j < query.inputs; ++j) u[j] = model->solution()[j] * unit;
      answer.outcome = ATTN_SOLVED;
    } else if (outcome != LpSolveModel::Outcome::infeasible) {
      answer.outcome = ATTN_GAVE_UP;
    }
    return answer;
  }

 private:
  static std::unique_ptr<LpSolveModel> build(const attn_query& query, double unit) {
    auto model = std::make_unique<LpSolveModel>(query.inputs + 1);
    std::vector<double> row(query.inputs + 1);
    const auto add_both_sides = [&] {
      model->add_constraint(row);
      for (int j = 0; j < query.inputs; ++j) row[j] = -row[j];
      model->add_constraint(row);
    };
    for (int axis = 0; axis < query.inputs; ++axis) {
      std::ranges::fill(row, 0.0);
      row[axis] = 1;
      row.back() = query.goal == ATTN_LEAST_BAD ? 0 : 1;
      add_both_sides();
    }
    for (int i = 0; i < query.rows; ++i) {
      for (int j = 0; j < query.inputs; ++j) row[j] = query.normals[j * query.stride + i];
      row.back() =
          query.goal == ATTN_LEAST_BAD ? query.limits[i] / unit : static_cast<double>(query.goal == ATTN_CENTER);
      add_both_sides();
    }
    std::ranges::fill(row, 0.0);
    row.back() = 1;
    model->set_objective(row);
    return model;
  }

  std::map<std::tuple<attn_goal, const double*, int>, std::unique_ptr<LpSolveModel>> models_;
  std::vector<double> limits_;
};

}  // namespace

std::unique_ptr<Solver> make_lp_solve_solver(Shape /*shape*/) { return std::make_unique<LpSolveSolver>(); }

}  // namespace attensim::lp
