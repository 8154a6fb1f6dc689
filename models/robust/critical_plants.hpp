#pragma once

#include <attensim/robust/uncertain_hold.hpp>

namespace attensim {

/// A few corners of the set at which the loop with this gain does worst, by a search that proves nothing. Their errors
/// are `inflation` times the set's.
std::vector<LinearSystem> critical_plants(const Specification& specification, const UncertainHold& hold,
                                          const Matrix& W, double inflation);

}  // namespace attensim
