#pragma once

#include <attensim/robust/effort.hpp>
#include <attensim/robust/specification.hpp>

// Discrete LQR gains over a range of rates and input weights, as a place to start. Some may exceed beta.
namespace attensim {

std::vector<Matrix> lqr_gains(const Specification& specification, Nanoseconds period, Effort& effort);

/// Each family has a gain for each interval. They share one cost, so they tend to shrink the same norm.
std::vector<std::vector<Matrix>> lqr_families(const Specification& specification,
                                              const std::vector<Nanoseconds>& intervals, Effort& effort);

}  // namespace attensim
