#include <attensim/control/attention_law.hpp>

#include <algorithm>
#include <bit>

namespace attensim {
namespace {

int most_solves(const LawConfig& config) {
  const std::size_t rungs = is_anytime(config) ? config.rates.size() : config.intervals.size();
  const int bisection = static_cast<int>(std::bit_width(rungs));
  const int fallback = is_anytime(config) ? 2 : 1;  // which is no less than min_input adds
  return bisection + fallback;
}

attn_work worst_attention_work(const LawConfig& config) {
  const auto rows = static_cast<int>(config.P.rows() * std::ssize(config.intervals));
  const int solves = most_solves(config);
  const int iterations = iteration_limit(config);
  return {.solves = solves,
          .iterations = iterations,
          .states_prepared = 1,
          .rows_prepared = rows,
          .rows_solved = rows * solves,
          .rows_iterated = rows * iterations};
}

std::unique_ptr<Law> make_attention_law(const LawConfig& config, const LawContext& context) {
  const auto inputs = static_cast<int>(config.model.inputs());
  return std::make_unique<AttentionLaw>(config, context, lp::solvers().at(config.solver)(inputs));
}

}  // namespace

int iteration_limit(const LawConfig& config) {
  if (config.iteration_limit > 0) return config.iteration_limit;
  return most_solves(config) * 8 * static_cast<int>(config.model.inputs() + 1);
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
