#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/write.hpp>

namespace attensim {

Json vector_json(const Vector& vector) { return std::vector<double>(vector.begin(), vector.end()); }

Json matrix_json(const Matrix& matrix) {
  Json rows = Json::array();
  for (Index i = 0; i < matrix.rows(); ++i) rows.push_back(vector_json(matrix.row(i)));
  return rows;
}

Json scenario_json(const Scenario& scenario) {
  Scenario copy = scenario;  // keys are tied to variables that they could change
  const Origin nowhere;
  return Keys([&](Keys& keys) { declare_scenario(keys, copy, nowhere); }).write();
}

}  // namespace attensim
