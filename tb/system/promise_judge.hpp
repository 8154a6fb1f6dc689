#pragma once

#include <attensim/system/findings.hpp>

namespace attensim {

/// Holds a run to what its law has promised.
class PromiseJudge {
 public:
  [[nodiscard]] virtual const Tally& violations() const = 0;
  /// Breaches that a disturbance or the plant accounts for.
  [[nodiscard]] virtual std::int64_t excused() const = 0;
  virtual void report(Findings& findings) const = 0;

 protected:
  ~PromiseJudge() = default;
};

}  // namespace attensim
