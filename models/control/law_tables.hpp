#pragma once

#include <attensim/control/core_law.hpp>
#include <attensim/control/law_traits.hpp>

namespace attensim {

/// The constant tables of a MAC or AAC controller, as attn_law describes them.
class LawTables {
 public:
  /// `arithmetic` is that of the code which will use the tables.
  LawTables(const DecayLaw& config, const LawContext& context, Precision arithmetic = Precision::float64);
  LawTables(const LawTables&) = delete;
  LawTables& operator=(const LawTables&) = delete;

  [[nodiscard]] const attn_law& law() const { return law_; }
  [[nodiscard]] int workspace_size() const;

  Matrix prediction;
  Matrix lyapunov;
  Matrix scales;
  Matrix normals;
  Matrix drifts;
  Matrix decays;
  Matrix sensitivity;
  Matrix saturation;
  Matrix safe_gain;
  Matrix transitions;
  std::vector<Nanoseconds> intervals;
  std::vector<double> rates;

 private:
  void add_interval(const DecayLaw& config, Index level);

  attn_law law_{};
};

}  // namespace attensim
