#pragma once

#include <attensim/control/core_law.hpp>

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

  void allow(const attn_decision& decision) {
    statuses |= 1U << decision.status;
    interval.include(decision.interval);
    rate.include(decision.rate);
  }
};

/// An export's tables, searched in double. Deciding with stricter and with laxer conditions brackets what the export
/// can decide under any compiler. `envelope` is the memory of a law that has one.
class Referee {
 public:
  virtual ~Referee() = default;
  virtual attn_decision decide(const Request& request, double envelope, Vector& input) = 0;
  virtual Expectation expect(const Request& request, double envelope) = 0;
};

std::unique_ptr<Referee> make_referee(const LawConfig& config, const LawContext& context, Precision precision);

}  // namespace attensim
