#pragma once

#include <attensim/core/time.hpp>

#include <filesystem>
#include <string>

namespace attensim {

struct TraceComparison {
  bool same;
  std::string text;  ///< what was compared, or the first divergence in context
};

/// Compares the timing of two finished runs: each task's jobs, each message's frames and each loop's executions, one
/// by one. States, inputs and frame data are not timing. Throws InputError for a folder that is not such a run.
TraceComparison compare_traces(const std::filesystem::path& left, const std::filesystem::path& right,
                               Nanoseconds tolerance);

}  // namespace attensim
