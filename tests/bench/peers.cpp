#include "bench.hpp"

#include <glpk.h>
#include <ClpSimplex.hpp>

#include <numeric>

namespace attensim::bench {
namespace {

/// maximise t subject to matrix (u, t) <= limits, with one kept model for each set of rows.
template <class Model>
class PeerSolver final : public lp::Solver {
 public:
  attn_answer solve(const attn_query& query, double* u) override {
    limits_.clear();
    for (int j = 0; j < query.inputs; ++j) limits_.insert(limits_.end(), 2, query.bounds[j]);
    for (int i = 0; i < query.rows; ++i)
      limits_.insert(limits_.end(), {query.limits[i] - query.offsets[i], query.limits[i] + query.offsets[i]});
    auto& model = models_[{query.normals, query.rows}];
    if (!model) model = std::make_unique<Model>(constraints(query));
    return {model->solve(limits_, u) ? ATTN_SOLVED : ATTN_EMPTY, 0, query.rows};
  }

 private:
  static Matrix constraints(const attn_query& query) {
    Matrix matrix = Matrix::Ones(2 * (query.inputs + query.rows), query.inputs + 1);
    for (Index k = 0; k < query.inputs + query.rows; ++k) {
      for (Index j = 0; j < query.inputs; ++j) {
        matrix(2 * k, j) =
            k < query.inputs ? static_cast<double>(k == j) : query.normals[j * query.stride + k - query.inputs];
        matrix(2 * k + 1, j) = -matrix(2 * k, j);
      }
    }
    return matrix;
  }

  std::map<std::pair<const double*, int>, std::unique_ptr<Model>> models_;
  std::vector<double> limits_;
};

class GlpkModel {
 public:
  explicit GlpkModel(const Matrix& matrix)
      : problem_(glp_create_prob(), glp_delete_prob), inputs_(static_cast<int>(matrix.cols()) - 1) {
    glp_prob* problem = problem_.get();
    glp_set_obj_dir(problem, GLP_MAX);
    glp_add_rows(problem, static_cast<int>(matrix.rows()));
    glp_add_cols(problem, inputs_ + 1);
    std::vector<int> rows(matrix.rows() + 1);
    std::iota(rows.begin(), rows.end(), 0);
    for (int j = 0; j <= inputs_; ++j) {
      Vector column(matrix.rows() + 1);
      column << 0, matrix.col(j);
      glp_set_mat_col(problem, j + 1, static_cast<int>(matrix.rows()), rows.data(), column.data());
      glp_set_col_bnds(problem, j + 1, GLP_FR, 0, 0);
    }
    glp_set_obj_coef(problem, inputs_ + 1, 1);
    glp_init_smcp(&settings_);
    settings_.msg_lev = GLP_MSG_OFF;
    settings_.meth = GLP_DUALP;
    settings_.pricing = GLP_PT_STD;
    settings_.obj_ll = 0;
  }

  bool solve(const std::vector<double>& limits, double* u) {
    glp_prob* problem = problem_.get();
    for (int i = 0; i < std::ssize(limits); ++i) glp_set_row_bnds(problem, i + 1, GLP_UP, 0, limits[i]);
    if (glp_simplex(problem, &settings_) != 0 || glp_get_status(problem) != GLP_OPT || glp_get_obj_val(problem) < 0)
      return false;
    for (int j = 0; j < inputs_; ++j) u[j] = glp_get_col_prim(problem, j + 1);
    return true;
  }

 private:
  std::unique_ptr<glp_prob, void (*)(glp_prob*)> problem_;
  int inputs_;
  glp_smcp settings_{};
};

class ClpModel {
 public:
  explicit ClpModel(const Matrix& matrix) : inputs_(static_cast<int>(matrix.cols()) - 1) {
    model_.setLogLevel(0);
    model_.resize(static_cast<int>(matrix.rows()), 0);
    std::vector<int> rows(matrix.rows());
    std::iota(rows.begin(), rows.end(), 0);
    for (int j = 0; j <= inputs_; ++j) {
      model_.addColumn(static_cast<int>(rows.size()), rows.data(), matrix.col(j).data(), -COIN_DBL_MAX, COIN_DBL_MAX,
                       j == inputs_ ? -1 : 0);
    }
    model_.scaling(0);
    model_.setPerturbation(100);
    model_.setDualObjectiveLimit(0);
  }

  bool solve(const std::vector<double>& limits, double* u) {
    constexpr int keep_work_areas_and_factorisation = 1 | 2 | 4;
    for (int i = 0; i < std::ssize(limits); ++i) model_.setRowUpper(i, limits[i]);
    model_.dual(0, keep_work_areas_and_factorisation);
    if (!model_.isProvenOptimal() || model_.primalColumnSolution()[inputs_] < 0) return false;
    std::copy_n(model_.primalColumnSolution(), inputs_, u);
    return true;
  }

 private:
  ClpSimplex model_;
  int inputs_;
};

}  // namespace

std::unique_ptr<lp::Solver> make_glpk_solver(lp::Shape /*shape*/) { return std::make_unique<PeerSolver<GlpkModel>>(); }
std::unique_ptr<lp::Solver> make_clp_solver(lp::Shape /*shape*/) { return std::make_unique<PeerSolver<ClpModel>>(); }

}  // namespace attensim::bench
