#pragma once

#include <attensim/control/core_law.hpp>
#include <attensim/lp/solver.hpp>
#include <attensim/robust/envelope_plan.hpp>

#include <attn_envelope.h>

namespace attensim {

/// The constant tables of a plan, as attn_envelope_law describes them.
class EnvelopeTables {
 public:
  /// `arithmetic` is that of the code which will use the tables.
  EnvelopeTables(const EnvelopePlan& plan, const LawContext& context, Precision arithmetic = Precision::float64);
  EnvelopeTables(const EnvelopeTables&) = delete;
  EnvelopeTables& operator=(const EnvelopeTables&) = delete;

  [[nodiscard]] const attn_envelope_law& law() const { return law_; }
  [[nodiscard]] int workspace_size() const { return ATTN_ENVELOPE_WORKSPACE(law_.states, law_.inputs, law_.widest); }
  [[nodiscard]] CoreLaw core(int iteration_limit) const;
  [[nodiscard]] lp::Shape shape() const { return {law_.widest, law_.inputs}; }

  Matrix prediction;
  Matrix gains;
  Matrix first_rows;
  Matrix scales;
  Matrix drifts;
  Matrix normals;
  Matrix radii;
  Matrix decays;
  Matrix saturation;
  std::vector<Nanoseconds> intervals;
  std::vector<double> rates;

 private:
  void add_rows(const Rung& rung, Index first);

  attn_envelope_law law_{};
};

/// The C core's search within an envelope, on any solver.
class EnvelopeLaw final : public Law {
 public:
  EnvelopeLaw(const EnvelopePlan& plan, const LawContext& context, lp::SolverFactory make_solver, int iteration_limit);

  const Decision& decide(const Request& request) override;

 private:
  EnvelopeTables tables_;
  std::unique_ptr<lp::Solver> solver_;
  attn_solver handle_;
  int iteration_limit_;
  double envelope_ = 0;
  std::vector<double> workspace_;
  Decision decision_;
};

}  // namespace attensim
