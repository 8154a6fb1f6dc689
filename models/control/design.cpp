#include <attensim/control/design.hpp>
#include <attensim/control/linear_algebra.hpp>

namespace attensim {

LawConfig design_controller(LawConfig law, const DesignGoals& /*goals*/) {
  if (law.K.size() == 0 || law.intervals.empty()) throw NumericalError("K and the intervals must be given");
  if (law.beta == 0) law.beta = norm_inf(law.K);
  if (law.P.size() > 0) return law;
  const Matrix closed_loop = law.model.A + law.model.B * law.K;
  const Index n = closed_loop.rows();
  Matrix vectors(n, n);
  Index column = 0;
  for (const auto value : eigenvalues(closed_loop)) {
    if (value.imag() != 0) throw NumericalError("A + B K has complex eigenvalues; give P");
    vectors.col(column++) = Svd(closed_loop - value.real() * Matrix::Identity(n, n)).V.col(n - 1);
  }
  law.P = left_inverse(vectors).value();
  return law;
}

}  // namespace attensim
