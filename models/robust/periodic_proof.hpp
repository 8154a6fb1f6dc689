#pragma once

#include <attensim/robust/splitting.hpp>

namespace attensim {

/// For u = W x at a fixed period. The specification's gain must not be open.
LoopBound prove_periodic(const Specification& specification, Nanoseconds period, const Matrix& W, ProofDetail detail,
                         Effort& effort);

}  // namespace attensim
