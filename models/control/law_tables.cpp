#include <attensim/control/clock_allowance.hpp>
#include <attensim/control/discretise.hpp>
#include <attensim/control/law_tables.hpp>

#include <cmath>

namespace attensim {

LawTables::LawTables(const DecayLaw& config, const LawContext& context, Precision arithmetic)
    : prediction(discretise(config.model, to_seconds(context.delay)).joined()),
      lyapunov(config.P),
      saturation(input_limits(config.saturation, config.model.inputs(), arithmetic)),
      safe_gain(config.safe_gain.size() > 0 ? config.safe_gain : config.K),
      intervals(config.intervals),
      rates(config.is_anytime() ? config.rates : std::vector{config.alpha}) {
  const Index n = config.model.states();
  const Index m = config.model.inputs();
  const Index levels = std::ssize(intervals);
  const Index rows = levels * config.P.rows();
  const bool single = arithmetic == Precision::float32;
  scales.resize(rows, 1);
  normals.resize(rows, m);
  drifts.resize(rows, n);
  decays.resize(levels, std::ssize(rates));
  sensitivity.resize(levels, n + 1);
  if (config.select == Selection::lookahead) transitions.resize(n, levels * (n + m));
  const ClockAllowance allowance(config, context.clocks);
  for (Index level = 0; level < levels; ++level) {
    add_interval(config, level);
    decays.row(level).array() -= allowance.over(intervals[level]);
  }

  // A row's value passes through two inner products of at most n + m terms, and a few roundings more.
  const double arithmetic_rounding = static_cast<double>(2 * (n + m) + 6) * (single ? 0x1p-24 : 0x1p-53);
  const LawContext narrowest{.single_precision = single || context.single_precision};
  law_ = {.states = static_cast<int>(n),
          .inputs = static_cast<int>(m),
          .faces = static_cast<int>(config.P.rows()),
          .intervals = static_cast<int>(levels),
          .rates = static_cast<int>(rates.size()),
          .anytime = config.is_anytime() ? 1 : 0,
          .selection = static_cast<attn_selection>(config.select),
          .beta = config.beta,
          .rounding = narrowest.wire_rounding() + arithmetic_rounding,
          .rest_level = narrowest.rest_level(config.beta),
          .prediction = prediction.data(),
          .lyapunov = lyapunov.data(),
          .scales = scales.data(),
          .normals = normals.data(),
          .drifts = drifts.data(),
          .decays = decays.data(),
          .sensitivity = sensitivity.data(),
          .saturation = saturation.data(),
          .safe_gain = safe_gain.data(),
          .transitions = transitions.data()};
}

void LawTables::add_interval(const DecayLaw& config, Index level) {
  const Index n = config.model.states();
  const Index m = config.model.inputs();
  const Index p = config.P.rows();
  const double seconds = to_seconds(intervals[level]);
  const Hold hold = discretise(config.model, seconds);
  const Matrix PF = config.P * hold.F;
  const Matrix PG = config.P * hold.G;

  const Vector scale = row_scales(PG);
  scales.middleRows(level * p, p) = scale;
  normals.middleRows(level * p, p) = scale.asDiagonal() * PG;
  drifts.middleRows(level * p, p) = scale.asDiagonal() * PF;
  for (Index j = 0; j < decays.cols(); ++j) decays(level, j) = std::exp(-rates[j] * seconds);

  // An error in x moves both V(x(t + h)) and the bound that it is held to.
  sensitivity.row(level).head(n) =
      PF.cwiseAbs().colwise().maxCoeff() + decays(level, 0) * config.P.cwiseAbs().colwise().maxCoeff();
  sensitivity(level, n) = norm_inf(PG);
  if (transitions.size() > 0) transitions.middleCols(level * (n + m), n + m) = hold.joined();
}

int LawTables::workspace_size() const {
  return ATTN_LAW_WORKSPACE(law_.states, law_.inputs, law_.faces, law_.intervals);
}

}  // namespace attensim
