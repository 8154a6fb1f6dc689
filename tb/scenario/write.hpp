#pragma once

#include <attensim/io/json.hpp>
#include <attensim/scenario/scenario.hpp>

namespace attensim {

/// Every value spelled out, and no other file needed. Reading it gives the same scenario.
Json scenario_json(const Scenario& scenario);

Json matrix_json(const Matrix& matrix);
Json vector_json(const Vector& vector);

}  // namespace attensim
