#pragma once

#include <attensim/laws/law_kind.hpp>

#include <array>
#include <span>
#include <string_view>

namespace attensim {

/// The terms that the cost of a decision is linear in: see cost_terms().
using CostTerms = std::array<double, 18>;

CostTerms cost_terms(const Work& work, Index states, Index inputs);

/// Cycles for each term, for one solver on one core.
struct Calibration {
  std::string_view solver;
  std::string_view core;
  Precision precision;
  double headroom;  ///< a margin on the largest ratio of measured to predicted cycles that calibration saw
  CostTerms cycles;
};

/// The table that scripts/calibrate.py writes.
std::span<const Calibration> calibrations();

/// Falls back on the generic core, which has one precision, where the solver does not run on this one.
const Calibration& find_calibration(std::string_view solver, std::string_view core, Precision precision);

}  // namespace attensim
