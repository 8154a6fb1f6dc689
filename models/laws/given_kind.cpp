#include <attensim/laws/given_kind.hpp>

#include <fmt/format.h>

namespace attensim {

LawConfig GivenKind::design(LawConfig law, const DesignGoals& /*goals*/) const {
  const Index n = law.model.states();
  if (law.intervals.size() != 1)
    throw std::invalid_argument(fmt::format("law {} needs its period, as in 'intervals: [10 ms]'", law.name));
  if (!law.tracking) law.tracking = Tracking{.C = Matrix::Identity(n, n)};
  complete_settings(law);
  check(law);
  law.P = Matrix::Identity(n, n);  // so the traces show |x|inf as V
  return law;
}

}  // namespace attensim
