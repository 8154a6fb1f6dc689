#pragma once

#include <attensim/robust/effort.hpp>
#include <attensim/robust/linear_loop.hpp>

// The best linear loop that is found for given intervals.
namespace attensim {

struct Attempt {
  const Specification& specification;
  const Matrix& given;  ///< a gain to use as it is, or empty
  Matrix hint{};        ///< a gain to start from, or empty
  /// Of the effort that is left, for each proof. With 0 the loop is only estimated, and the gain may be open.
  double proof_share = 0;
};

LinearLoop attempt_periodic(const Attempt& attempt, Nanoseconds period, Effort& effort);
/// For intervals that come in any order.
LinearLoop attempt_switching(const Attempt& attempt, const std::vector<Nanoseconds>& intervals, Effort& effort);

}  // namespace attensim
