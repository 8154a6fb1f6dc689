#pragma once

#include <attensim/io/json.hpp>

namespace attensim {

/// The JSON Schema of a scenario, for an editor. It knows the keys and the form of their values, but not what involves
/// several of them, such as a matrix's size.
Json scenario_schema();

}  // namespace attensim
