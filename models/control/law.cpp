#include <attensim/control/law.hpp>

#include <algorithm>

namespace attensim {

double LawContext::rest_level(double gain) const {
  // Far enough above the subnormal numbers that a state which hovers among them stays at rest.
  return (single_precision ? 1e-30 : 1e-270) / std::clamp(gain, 1e-12, 1.0);
}

const Registry<LawKind>& laws() {
  static const Registry<LawKind> registry{
      {"mac", attention_law()},
      {"aac", attention_law()},
      {"self_triggered", self_triggered_law()},
      {"periodic", periodic_law()},
      {"event_triggered", event_triggered_law()},
  };
  return registry;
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
