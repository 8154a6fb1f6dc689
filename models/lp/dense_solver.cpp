#include <attensim/lp/solver.hpp>

#include <attn_dense.h>

#include <vector>

namespace attensim::lp {
namespace {

class DenseSolver final : public Solver {
 public:
  explicit DenseSolver(Shape shape)
      : reals_(ATTN_DENSE_REALS(shape.inputs, shape.rows)),
        ints_(ATTN_DENSE_INTS(shape.inputs)),
        memory_{reals_.data(), ints_.data()} {}

  attn_answer solve(const attn_query& query, double* u) override { return attn_dense_solve(&memory_, &query, u); }
  [[nodiscard]] attn_solver handle() override { return {&memory_, attn_dense_solve}; }

 private:
  std::vector<double> reals_;
  std::vector<int> ints_;
  attn_dense memory_;
};

}  // namespace

std::unique_ptr<Solver> make_dense_solver(Shape shape) { return std::make_unique<DenseSolver>(shape); }

}  // namespace attensim::lp
