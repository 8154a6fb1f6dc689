#pragma once

#include <attensim/robust/period_search.hpp>

#include <string>

namespace attensim {

/// A specification with its gain settled, and the loop that was found for it at a short period.
struct Anchored {
  Specification specification;
  LinearLoop loop{};

  [[nodiscard]] bool holds() const { return loop.meets(specification); }
};

/// An open gain becomes twice the least that seems possible, or more where that cannot be proven. `units` of effort
/// are for each try.
Anchored find_anchor(Specification specification, const LoopShape& shape, double units, Effort& whole);

/// For a specification that is not met: a sentence for each value whose change alone would make it provable.
std::vector<std::string> alternatives(const Specification& specification, const LoopShape& shape,
                                      const Uncertainty& uncertainty, Effort& whole);

}  // namespace attensim
