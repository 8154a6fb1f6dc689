#pragma once

#include <attensim/target/referee.hpp>

namespace attensim {

struct SelfTestRecord {
  Request request;
  double envelope;
  Expectation expected;
};

/// The requests that an export's self-test makes: at rest, along trajectories of many magnitudes, on both sides of
/// boundaries between decisions, and with no allowance.
std::vector<SelfTestRecord> self_test_records(const LawConfig& config, const LawContext& context, Precision precision);

}  // namespace attensim
