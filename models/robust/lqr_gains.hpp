#pragma once

#include <attensim/robust/effort.hpp>
#include <attensim/robust/specification.hpp>

// Discrete LQR gains over a range of rates and input weights, as a place to start. Some may exceed beta.
namespace attensim {

/// The discrete Riccati equation for F = `A`, G R^-1 G' = `reach` and Q = `X`, by the doubling algorithm. Empty if that
/// fails.
std::optional<Matrix> solve_riccati(Matrix A, Matrix reach, Matrix X, Effort& effort);

std::vector<Matrix> lqr_gains(const Specification& specification, Nanoseconds period, Effort& effort);

/// Each family has a gain for each interval. They share one cost, so they tend to shrink the same norm.
std::vector<std::vector<Matrix>> lqr_families(const Specification& specification,
                                              const std::vector<Nanoseconds>& intervals, Effort& effort);

}  // namespace attensim
