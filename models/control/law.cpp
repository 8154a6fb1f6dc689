#include <attensim/control/law_traits.hpp>

#include <algorithm>

namespace attensim {

double LawContext::rest_level(double gain) const {
  // Far enough above the subnormal numbers that a state which hovers among them stays at rest.
  return (single_precision ? 1e-30 : 1e-270) / std::clamp(gain, 1e-12, 1.0);
}

const Registry<Selection>& selections() {
  static const Registry<Selection> registry{
      {"center", Selection::center},
      {"min_input", Selection::min_input},
      {"lookahead", Selection::lookahead},
  };
  return registry;
}

}  // namespace attensim
