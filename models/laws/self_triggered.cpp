// u = K x, held for as long as the decay condition holds at every listed interval.

#include <attensim/laws/decay_kind.hpp>

namespace attensim {

std::unique_ptr<LawKind> self_triggered_kind() { return std::make_unique<FeedbackKind>(LawTraits::Pace::chosen); }

}  // namespace attensim
