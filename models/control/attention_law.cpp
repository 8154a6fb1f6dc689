#include <attensim/control/attention_law.hpp>

#include <algorithm>
#include <array>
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

CoreLaw attention_core(const DecayLaw& config, const LawContext& context, Precision precision) {
  const LawTables tables(config, context, precision);
  const attn_law& law = tables.law();
  constexpr std::array selections{"ATTN_SELECT_CENTER", "ATTN_SELECT_MIN_INPUT", "ATTN_SELECT_LOOKAHEAD"};
  return {.structs = {{"law",
                       "attn_law",
                       "law",
                       tables.workspace_size(),
                       {{"states", law.states},
                        {"inputs", law.inputs},
                        {"faces", law.faces},
                        {"intervals", law.intervals},
                        {"rates", law.rates},
                        {"anytime", law.anytime},
                        {"selection", selections.at(law.selection)},
                        {"beta", law.beta},
                        {"rounding", law.rounding},
                        {"rest_level", law.rest_level},
                        {"prediction", tables.prediction},
                        {"lyapunov", tables.lyapunov},
                        {"scales", tables.scales},
                        {"normals", tables.normals},
                        {"drifts", tables.drifts},
                        {"decays", tables.decays},
                        {"sensitivity", tables.sensitivity},
                        {"saturation", tables.saturation},
                        {"safe_gain", tables.safe_gain},
                        {"transitions", tables.transitions}}}},
          .intervals = tables.intervals,
          .rates = tables.rates,
          .shape = program_shape(config),
          .iteration_limit = iteration_limit(config)};
}

AttentionLaw::AttentionLaw(const DecayLaw& config, const LawContext& context, std::unique_ptr<lp::Solver> solver)
    : tables_(config, context),
      solver_(std::move(solver)),
      handle_(solver_->handle()),
      iteration_limit_(iteration_limit(config)),
      workspace_(tables_.workspace_size()),
      decision_{.input = Vector::Zero(config.model.inputs())} {}

const Decision& AttentionLaw::decide(const Request& request) {
  const attn_request asked = core_request(request, iteration_limit_);
  translate(attn_decide(&tables_.law(), handle_, &asked, workspace_.data(), decision_.input.data()), tables_.intervals,
            tables_.rates, decision_);
  return decision_;
}

}  // namespace attensim
