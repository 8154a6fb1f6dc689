#include <attensim/control/attention_law.hpp>

#include <algorithm>
#include <bit>

namespace attensim {
namespace {

int rungs_of(const DecayLaw& config) {
  return static_cast<int>(config.is_anytime() ? config.rates.size() : config.intervals.size());
}

int bisection_solves(const DecayLaw& config) {
  return static_cast<int>(std::bit_width(static_cast<unsigned>(rungs_of(config))));
}

int search_solves(const DecayLaw& config) {
  const int fallback = config.is_anytime() ? 2 : 1;  // which is no less than min_input adds
  return bisection_solves(config) + fallback;
}

int candidates_of(const DecayLaw& config) {
  return config.select == Selection::lookahead ? 1 + ATTN_LOOKAHEAD_RAYS(static_cast<int>(config.model.inputs())) : 0;
}

/// One solve ends each candidate's climb, and together they climb the ladder once.
int lookahead_solves(const DecayLaw& config) {
  return candidates_of(config) > 0 ? 1 + candidates_of(config) + rungs_of(config) : 0;
}

}  // namespace

Work worst_attention_work(const DecayLaw& config) {
  const int rows = program_shape(config).rows;
  const int solves = search_solves(config) + lookahead_solves(config);
  const int states = 1 + candidates_of(config);
  const int iterations = iteration_limit(config);
  return {.solves = solves,
          .iterations = iterations,
          .states_prepared = states,
          .rows_prepared = (rows + static_cast<int>(config.P.rows() + std::ssize(config.intervals))) * states,
          .rows_checked = rows * (solves + 1 + 2 * candidates_of(config)),
          .rows_solved = rows * solves,
          .rows_iterated = std::int64_t{rows} * iterations};
}

lp::Shape program_shape(const DecayLaw& config) {
  return {static_cast<int>(config.P.rows() * std::ssize(config.intervals)), static_cast<int>(config.model.inputs())};
}

int iteration_limit(const DecayLaw& config) {
  if (config.iteration_limit > 0) return config.iteration_limit;
  return (8 * (bisection_solves(config) + 1) + 2 * lookahead_solves(config)) *
         static_cast<int>(config.model.inputs() + 1);
}

AttentionLaw::AttentionLaw(const DecayLaw& config, const LawContext& context, std::unique_ptr<lp::Solver> solver)
    : tables_(config, context),
      solver_(std::move(solver)),
      handle_(solver_->handle()),
      iteration_limit_(iteration_limit(config)),
      workspace_(tables_.workspace_size()),
      decision_{.input = Vector::Zero(config.model.inputs())} {}

const Decision& AttentionLaw::decide(const Request& request) {
  const attn_request asked{.sample = request.sample.data(),
                           .held = request.held.data(),
                           .granted = request.granted,
                           .allowance = std::min(request.allowance.iterations, iteration_limit_),
                           .solve_charge = request.allowance.solve_charge};
  tables_.translate(attn_decide(&tables_.law(), handle_, &asked, workspace_.data(), decision_.input.data()), decision_);
  return decision_;
}

}  // namespace attensim
