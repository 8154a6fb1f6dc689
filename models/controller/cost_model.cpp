#include <attensim/controller/cost_model.hpp>

namespace attensim {

CostTerms cost_terms(const Work& work, Index states, Index inputs) {
  const auto n = static_cast<double>(states);
  const auto m = static_cast<double>(inputs);
  const double basis = (m + 1) * (m + 1);
  const auto real = [](long long count) { return static_cast<double>(count); };
  const double decisions = work.states_prepared > 0 ? 1 : 0;
  return {decisions,
          decisions * n * (n + m),
          real(work.states_prepared),
          real(work.states_prepared) * n,
          real(work.rows_checked),
          real(work.rows_checked) * m,
          real(work.rows_prepared),
          real(work.rows_prepared) * n,
          real(work.solves),
          real(work.solves) * m,
          real(work.solves) * basis,
          real(work.rows_solved),
          real(work.rows_solved) * m,
          real(work.iterations),
          real(work.iterations) * m,
          real(work.iterations) * basis,
          real(work.rows_iterated),
          real(work.rows_iterated) * m};
}

const Calibration& find_calibration(std::string_view solver, std::string_view core, Precision precision) {
  for (const Calibration& calibration : calibrations()) {
    if (calibration.solver == solver && calibration.core == core &&
        (core == "generic" || calibration.precision == precision))
      return calibration;
  }
  if (core == "generic") throw std::invalid_argument("solver " + std::string(solver) + " has no calibration");
  return find_calibration(solver, "generic", precision);
}

}  // namespace attensim
