#pragma once

#include <attensim/io/json.hpp>
#include <attensim/system/verdict.hpp>

namespace attensim {

Json summary_json(Bench& bench, const Verdict& verdict);

/// One total, added up over a summary's tasks or messages.
std::int64_t sum_of(const Json& entries, const char* key);
/// The verdict and a line for each loop, CPU and bus.
std::string summary_text(const Json& summary);

/// In words, for a loop of a summary that has `steps`.
std::string step_totals_text(const Json& loop);

}  // namespace attensim
