#pragma once

#include <attensim/control/law_tables.hpp>

namespace attensim {

struct IndexRange {
  int least = std::numeric_limits<int>::max();
  int most = 0;

  void include(int index) {
    least = std::min(least, index);
    most = std::max(most, index);
  }
};

/// What a right decision may be, however it is rounded. That is one thing, unless the state lies on a boundary.
struct Expectation {
  unsigned statuses = 0;  ///< a bit for each attn_status
  IndexRange interval{};
  IndexRange rate{};
};

struct SelfTestRecord {
  Request request;
  Expectation expected;
};

/// The requests that an export's self-test makes: at rest, along trajectories of many magnitudes, on both sides of
/// boundaries between decisions, and with no allowance.
std::vector<SelfTestRecord> self_test_records(const DecayLaw& config, const LawContext& context, Precision precision);

}  // namespace attensim
