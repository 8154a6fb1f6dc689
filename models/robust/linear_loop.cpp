#include <attensim/robust/linear_loop.hpp>

namespace attensim {

double LinearLoop::input_size() const {
  double size = 0;
  for (const Matrix& W : gains) size = std::max(size, norm_inf(W));
  return size;
}

double LinearLoop::radius(const Specification& specification) const {
  if (!bound.is_proven()) return 0;
  if (specification.saturation.size() == 0) return Specification::open;
  return specification.saturation.cwiseQuotient(bound.input_gains).minCoeff();
}

bool LinearLoop::meets(const Specification& specification) const {
  return bound.is_proven() && bound.gain <= specification.gain && input_size() <= specification.beta * (1 + 1e-12) &&
         radius(specification) >= specification.start_size;
}

void LinearLoop::improve_to(LinearLoop other, const Specification& specification) {
  const bool is_nearer =
      !meets(specification) && std::pair(other.bound.gain, other.estimate) < std::pair(bound.gain, estimate);
  if (intervals.empty() || other.meets(specification) || is_nearer) *this = std::move(other);
}

}  // namespace attensim
