#include <attensim/control/attention_law.hpp>
#include <attensim/laws/decay_kind.hpp>
#include <attensim/robust/envelope_tables.hpp>
#include <attensim/robust/sampled_design.hpp>
#include <attensim/target/referee.hpp>

namespace attensim {
namespace {

constexpr int ample_iterations = 100'000;

/// Rounding changes the path of the simplex method, and with it the number of iterations.
bool may_run_out(const attn_decision& unhurried, int iteration_limit) {
  return 2 * unhurried.work.iterations >= iteration_limit;
}

class DecayReferee final : public Referee {
 public:
  DecayReferee(const DecayLaw& config, const LawContext& context, Precision precision)
      : tables_(config, context, precision),
        solver_(lp::make_dense_solver(program_shape(config))),
        iteration_limit_(iteration_limit(config)),
        workspace_(tables_.workspace_size()),
        input_(config.model.inputs()) {}

  attn_decision decide(const Request& request, double /*envelope*/, Vector& input) override {
    const attn_decision decision = search(tables_.law(), request, iteration_limit_);
    input = input_;
    return decision;
  }

  Expectation expect(const Request& request, double /*envelope*/) override {
    // The law's own bound on rounding leaves out the solver's, and the tolerance with which answers are checked.
    const double boundary_width = std::max(4 * tables_.law().rounding, 1e-9);
    Expectation expected;
    for (const double strictness : {-1.0, 0.0, 1.0}) {
      const Matrix decays = tables_.decays * (1 - strictness * boundary_width);
      attn_law law = tables_.law();
      law.decays = decays.data();
      law.rounding += strictness * boundary_width;
      const attn_decision unhurried = search(law, request, ample_iterations);
      expected.allow(unhurried);
      if (!may_run_out(unhurried, iteration_limit_)) continue;
      if (unhurried.status == ATTN_OK) expected.statuses |= 1U << ATTN_LIMITED;
      // If that can happen before the input is selected, anything down to no search at all may be left.
      law.selection = ATTN_SELECT_CENTER;
      if (may_run_out(search(law, request, ample_iterations), iteration_limit_))
        expected.allow(search(law, request, 0));
    }
    return expected;
  }

 private:
  attn_decision search(const attn_law& law, const Request& request, int iterations) {
    const attn_request asked = core_request(request, iterations);
    return attn_decide(&law, solver_->handle(), &asked, workspace_.data(), input_.data());
  }

  LawTables tables_;
  std::unique_ptr<lp::Solver> solver_;
  int iteration_limit_;
  std::vector<double> workspace_;
  Vector input_;
};

class EnvelopeReferee final : public Referee {
 public:
  EnvelopeReferee(const LawConfig& config, const LawContext& context, Precision precision)
      : tables_(*config.plan, context, precision),
        solver_(lp::make_dense_solver(tables_.shape())),
        iteration_limit_(envelope_iteration_limit(config)),
        workspace_(tables_.workspace_size()),
        input_(config.model.inputs()) {}

  attn_decision decide(const Request& request, double envelope, Vector& input) override {
    const attn_decision decision = search(tables_.law(), request, envelope, iteration_limit_);
    input = input_;
    return decision;
  }

  /// The rungs are not nested, so where the conditions differ on one of them the search may end at any.
  Expectation expect(const Request& request, double envelope) override {
    constexpr double boundary_width = 1e-3;
    const int inputs = tables_.law().inputs;
    Expectation expected;
    bool is_unsure = false;
    for (const double strictness : {-1.0, 0.0, 1.0}) {
      const Matrix scales = tables_.scales * (1 - strictness * boundary_width);
      Matrix radii = tables_.radii;
      radii.rightCols(inputs) *= 1 + 50 * strictness * boundary_width;
      attn_envelope_law law = tables_.law();
      law.scales = scales.data();
      law.radii = radii.data();
      law.state_weight *= 1 + strictness * boundary_width;
      law.held_weight *= 1 + strictness * boundary_width;
      const attn_decision unhurried = search(law, request, envelope, ample_iterations);
      expected.allow(unhurried);
      is_unsure = is_unsure || (unhurried.work.solves > 0 && may_run_out(unhurried, iteration_limit_));
    }
    if (is_unsure) expected.statuses |= 1U << ATTN_LIMITED;
    IndexRange& rung = tables_.law().anytime == 1 ? expected.rate : expected.interval;
    if (is_unsure || rung.least < rung.most) {
      rung = {0, (tables_.law().anytime == 1 ? tables_.law().rates : tables_.law().intervals) - 1};
      expected.statuses |= 1U << ATTN_OK | 1U << search(tables_.law(), request, envelope, 0).status;
    }
    return expected;
  }

 private:
  attn_decision search(const attn_envelope_law& law, const Request& request, double envelope, int iterations) {
    const attn_request asked = core_request(request, iterations);
    return attn_envelope_decide(&law, solver_->handle(), &asked, &envelope, workspace_.data(), input_.data());
  }

  EnvelopeTables tables_;
  std::unique_ptr<lp::Solver> solver_;
  int iteration_limit_;
  std::vector<double> workspace_;
  Vector input_;
};

}  // namespace

std::unique_ptr<Referee> make_referee(const LawConfig& config, const LawContext& context, Precision precision) {
  if (keeps_envelope(config)) return std::make_unique<EnvelopeReferee>(config, context, precision);
  return std::make_unique<DecayReferee>(decay_law(config), context, precision);
}

}  // namespace attensim
