#pragma once

#include <attensim/laws/decay_kind.hpp>
#include <attensim/lp/solver.hpp>

#include <map>

namespace attensim::bench {

/// Every counter, as "benchmark:counter".
using Figures = std::map<std::string, double>;

void register_decisions();
void print_decision_ratios(const Figures& figures);
void register_simulator();
void print_simulator_ratios(const Figures& figures);

/// Peers for ATTN_CENTER, behind our own search: kept models, warm dual simplex, and a stop as soon as t is negative.
std::unique_ptr<lp::Solver> make_glpk_solver(lp::Shape shape);
std::unique_ptr<lp::Solver> make_clp_solver(lp::Shape shape);

/// The paper's Algorithm 1 as it stands: a new lp_solve model for each interval in turn, and one more for the center.
std::unique_ptr<Law> make_algorithm_as_written(const LawConfig& config);

}  // namespace attensim::bench
