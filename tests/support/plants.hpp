#pragma once

#include <attensim/core/random.hpp>
#include <attensim/laws/decay_kind.hpp>

#include <ostream>

namespace attensim {

inline std::ostream& operator<<(std::ostream& out, DecisionStatus status) { return out << static_cast<int>(status); }

}  // namespace attensim

namespace attensim::test {

/// The paper's two examples, with P left to the design.
LawConfig reactor_mac();
LawConfig reactor_aac();

Matrix random_matrix(RandomStream& random, Index rows, Index columns);

/// A designed MAC or AAC law for a random plant, which is controllable and usually unstable.
LawConfig random_law(RandomStream& random, Index states, Index inputs, const std::string& name);

/// The states that a law meets on short trajectories from random starts. AAC's grants are random too.
std::vector<Request> trajectory_requests(const LawConfig& law, RandomStream& random, int count);

/// The largest V(x(h)) exp(rate h) / V(x) over the intervals that a decision covers. At most 1 if it keeps its promise.
double worst_decay_ratio(const LawConfig& law, const Vector& x, const Decision& decision);

}  // namespace attensim::test
