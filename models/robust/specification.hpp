#pragma once

#include <attensim/control/law_config.hpp>

#include <limits>

namespace attensim {

/// The plants whose [A B] is constant, and within `radius` of `centre` in each entry.
struct PlantSet {
  Matrix centre;
  Matrix radius;

  /// One half of it, split along the entry whose radius is the `parameter`-th that is not zero. `side` is 1 or -1.
  [[nodiscard]] PlantSet half(Index parameter, double side) const;
  [[nodiscard]] bool contains(const LinearSystem& plant) const;
};

/// [A B]
Matrix joined(const LinearSystem& system);

/// How far each entry may be off.
LinearSystem error_bounds(const LinearSystem& model, const Uncertainty& uncertainty);
inline Uncertainty each_entry_within(double share) { return {{share}, {share}}; }
/// Empty unless it is one share for all entries.
std::optional<double> common_share(const Uncertainty& uncertainty);
/// The largest share of every entry that lies within it.
double share_covered(const LinearSystem& model, const Uncertainty& uncertainty);

/// Bounds the relative error that the wire and the arithmetic leave in a state or an input.
double rounding_of(const LinearSystem& model, Precision precision);

/// What a loop must do: keep |x(t)|inf <= gain exp(-rate t) |x(0)|inf from t = 0, on every plant of a set.
struct Specification {
  static constexpr double open = std::numeric_limits<double>::infinity();

  LinearSystem model;
  LinearSystem error;  ///< each entry of A and B is constant, and differs from the model's by at most this
  double rate = 0;
  double gain = open;
  double beta = open;     ///< |u|inf <= beta |x|inf, for the state as predicted
  Nanoseconds delay = 0;  ///< from a sample to its input
  double rounding = 0;    ///< see rounding_of()
  Vector saturation{};    ///< empty for none
  double start_size = 0;  ///< the |x(0)|inf for which no input should saturate
  ClockError clocks{};

  [[nodiscard]] Index states() const { return model.states(); }
  [[nodiscard]] Index inputs() const { return model.inputs(); }
  [[nodiscard]] PlantSet plants() const { return {joined(model), joined(error)}; }
  [[nodiscard]] bool is_exact() const { return error.A.isZero(0) && error.B.isZero(0); }
};

}  // namespace attensim
