#pragma once

#include <attensim/analysis/response_time.hpp>
#include <attensim/cpu/cpu_config.hpp>

namespace attensim {

/// A task, with the period and the jitter that its releases really have.
struct CpuUser {
  Task task;
  Nanoseconds period;
  Nanoseconds jitter;  ///< `never` if it has no bound
};

struct CpuBounds {
  std::vector<analysis::Bound> responses;  ///< one for each user
  double load = 0;                         ///< as a share of all cores
  std::vector<std::string> deadlockers{};  ///< tasks that can deadlock, which leaves their cores without bounds
};

CpuBounds analyse_cpu(const CpuConfig& cpu, std::span<const CpuUser> users);

}  // namespace attensim
