#pragma once

#include <attensim/io/json.hpp>
#include <attensim/system/verdict.hpp>

namespace attensim {

Json summary_json(Bench& bench, const Verdict& verdict);

/// The verdict and a line for each loop, CPU and bus.
std::string summary_text(const Json& summary);

}  // namespace attensim
