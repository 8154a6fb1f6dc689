#include <attensim/robust/specification.hpp>

namespace attensim {
namespace {

Matrix error_bound(const Matrix& model, const Uncertainty::Bound& bound) {
  return bound.absolute.size() > 0 ? bound.absolute : Matrix(bound.share * model.cwiseAbs());
}

double least_share(const Matrix& model, const Uncertainty::Bound& bound) {
  if (model.isZero(0)) return 1;
  if (bound.absolute.size() == 0) return bound.share;
  return (model.array() == 0).select(1, bound.absolute.cwiseQuotient(model.cwiseAbs())).minCoeff();
}

}  // namespace

PlantSet PlantSet::half(Index parameter, double side) const {
  PlantSet part = *this;
  Index entry = 0;
  while (radius(entry) == 0 || parameter-- > 0) ++entry;
  part.radius(entry) /= 2;
  part.centre(entry) += side * part.radius(entry);
  return part;
}

bool PlantSet::contains(const LinearSystem& plant) const {
  // A corner that was typed in decimals is still inside. The proofs leave far more room for their own rounding.
  return ((joined(plant) - centre).cwiseAbs().array() <= (radius + 1e-14 * centre.cwiseAbs()).array()).all();
}

Matrix joined(const LinearSystem& system) {
  Matrix both(system.states(), system.states() + system.inputs());
  both << system.A, system.B;
  return both;
}

LinearSystem error_bounds(const LinearSystem& model, const Uncertainty& uncertainty) {
  return {error_bound(model.A, uncertainty.A), error_bound(model.B, uncertainty.B)};
}

std::optional<double> common_share(const Uncertainty& uncertainty) {
  const auto& [A, B] = uncertainty;
  return A.absolute.size() == 0 && B.absolute.size() == 0 && A.share == B.share ? std::optional(A.share) : std::nullopt;
}

double share_covered(const LinearSystem& model, const Uncertainty& uncertainty) {
  return std::min({least_share(model.A, uncertainty.A), least_share(model.B, uncertainty.B), 1.0});
}

double rounding_of(const LinearSystem& model, Precision precision) {
  // An inner product of n + m terms, after and before a few roundings more. In double, a plant's own steps leave more.
  const auto roundings = static_cast<double>(model.states() + model.inputs() + 8);
  return precision == Precision::float32 ? roundings * 0x1p-24 : 0x1p-40;
}

}  // namespace attensim
