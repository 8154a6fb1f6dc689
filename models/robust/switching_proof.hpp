#pragma once

#include <attensim/robust/splitting.hpp>

namespace attensim {

/// For a loop whose intervals come in any order. The specification's gain must not be open.
LoopBound prove_switching(const Specification& specification, const LinearLoop& loop, ProofDetail detail,
                          Effort& effort);

}  // namespace attensim
