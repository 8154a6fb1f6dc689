#pragma once

#include <attensim/robust/effort.hpp>
#include <attensim/robust/linear_loop.hpp>

#include <optional>

namespace attensim {

struct PartProof {
  LoopBound bound;
  std::optional<Index> worst_parameter;  ///< whose range costs the proof most; empty if there is none to split
};

/// It may give up once the gain would exceed `enough`.
using PartProver = std::function<PartProof(const PlantSet& plants, double enough)>;

/// The plant is constant, so a loop may be proven for each part of the set on its own. Where one proof for all misses
/// the specification's gain, the set is halved until the parts meet it, or that looks like taking more than `effort`,
/// which the prover spends. Failing that, the gain is what holds for the whole, or open.
LoopBound prove_in_parts(const Specification& specification, const PartProver& prove, const Effort& effort);

}  // namespace attensim
