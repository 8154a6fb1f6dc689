#include <attensim/control/attention_law.hpp>

#include <algorithm>
#include <bit>

namespace attensim {
namespace {

int rungs_of(const LawConfig& config) {
  return static_cast<int>(is_anytime(config) ? config.rates.size() : config.intervals.size());
}

int bisection_solves(const LawConfig& config) {
  return static_cast<int>(std::bit_width(static_cast<unsigned>(rungs_of(config))));
}

int search_solves(const LawConfig& config) {
  const int fallback = is_anytime(config) ? 2 : 1;  // which is no less than min_input adds
  return bisection_solves(config) + fallback;
}

int candidates_of(const LawConfig& config) {
  return config.select == Selection::lookahead ? 1 + ATTN_LOOKAHEAD_RAYS(static_cast<int>(config.model.inputs())) : 0;
}

/// One solve ends each candidate's climb, and together they climb the ladder once.
int lookahead_solves(const LawConfig& config) {
  return candidates_of(config) > 0 ? 1 + candidates_of(config) + rungs_of(config) : 0;
}

attn_work worst_attention_work(const LawConfig& config) {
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

std::unique_ptr<Law> make_attention_law(const LawConfig& config, const LawContext& context) {
  return std::make_unique<AttentionLaw>(config, context, lp::solvers().at(config.solver)(program_shape(config)));
}

}  // namespace

lp::Shape program_shape(const LawConfig& config) {
  return {static_cast<int>(config.P.rows() * std::ssize(config.intervals)), static_cast<int>(config.model.inputs())};
}

int iteration_limit(const LawConfig& config) {
  if (config.iteration_limit > 0) return config.iteration_limit;
  return (8 * (bisection_solves(config) + 1) + 2 * lookahead_solves(config)) *
         static_cast<int>(config.model.inputs() + 1);
}

AttentionLaw::AttentionLaw(const LawConfig& config, const LawContext& context, std::unique_ptr<lp::Solver> solver)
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

LawKind attention_law() {
  return {.make = make_attention_law, .worst_work = worst_attention_work, .solves_programs = true};
}

}  // namespace attensim
