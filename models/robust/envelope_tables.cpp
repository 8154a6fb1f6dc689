#include <attensim/control/discretise.hpp>
#include <attensim/robust/envelope_tables.hpp>

#include <algorithm>

namespace attensim {

EnvelopeTables::EnvelopeTables(const EnvelopePlan& plan, const LawContext& context, Precision arithmetic)
    : rates(plan.rates) {
  const Specification& specification = plan.specification;
  const Index n = specification.states();
  const Index m = specification.inputs();
  const Index levels = std::ssize(plan.rungs);
  const bool single = arithmetic == Precision::float32;
  const double inward = 1 - specification.rounding;
  prediction = discretise(specification.model, to_seconds(specification.delay)).joined();
  saturation = specification.saturation;
  if (saturation.size() == 0) saturation.setConstant(m, 1, largest_real(arithmetic) / 2);

  Index rows = 0;
  Index widest = 1;
  double factor = 1;
  gains.resize(m, levels * (n + m));
  first_rows.setZero(levels + 1, 1);
  decays.resize(levels, std::ssize(rates));
  for (Index level = 0; level < levels; ++level) {
    const Rung& rung = plan.rungs[level];
    intervals.push_back(rung.interval);
    gains.middleCols(level * (n + m), n + m) = rung.gain;
    first_rows(level + 1) = static_cast<double>(rows += rung.rows.size());
    widest = std::max(widest, rung.rows.size());
    factor = std::max(factor, rung.factor);
    for (Index j = 0; j < decays.cols(); ++j)
      decays(level, j) =
          inward * std::exp(-rates[j] * to_seconds(rung.interval + specification.clocks.in_hold(rung.interval)));
  }
  scales.resize(rows, 1);
  drifts.resize(rows, n + m);
  normals.resize(rows, m);
  radii.resize(rows, n + 2 * m);
  for (Index level = 0; level < levels; ++level) add_rows(plan.rungs[level], static_cast<Index>(first_rows(level)));

  law_ = {
      .states = static_cast<int>(n),
      .inputs = static_cast<int>(m),
      .intervals = static_cast<int>(levels),
      .rates = static_cast<int>(rates.size()),
      .anytime = plan.anytime ? 1 : 0,
      .rows = static_cast<int>(rows),
      .widest = static_cast<int>(widest),
      .beta = inward * specification.beta,
      .rest_level = LawContext{.single_precision = single || context.single_precision}.rest_level(specification.beta),
      .state_gain = inward * plan.gain,
      .held_gain = plan.held_gain,
      .state_weight = factor,
      .held_weight = specification.delay > 0 && rows > 0 ? factor / plan.held_size : 0,
      .prediction = prediction.data(),
      .gains = gains.data(),
      .first_rows = first_rows.data(),
      .scales = scales.data(),
      .drifts = drifts.data(),
      .normals = normals.data(),
      .radii = radii.data(),
      .decays = decays.data(),
      .saturation = saturation.data()};
}

void EnvelopeTables::add_rows(const Rung& rung, Index first) {
  const Index count = rung.rows.size();
  if (count == 0) return;
  const Matrix by_input = rung.rows.centre.rightCols(normals.cols());
  const Vector scale = row_scales(by_input);
  scales.middleRows(first, count) = scale;
  normals.middleRows(first, count) = scale.asDiagonal() * by_input;
  drifts.middleRows(first, count) =
      scale.asDiagonal() * (rung.rows.centre.leftCols(drifts.cols()) - by_input * rung.gain);
  radii.middleRows(first, count) = scale.asDiagonal() * rung.rows.radius;
}

CoreLaw EnvelopeTables::core(int iteration_limit) const {
  return {.structs = {{"envelope",
                       "attn_envelope_law",
                       "law",
                       workspace_size(),
                       {{"states", law_.states},
                        {"inputs", law_.inputs},
                        {"intervals", law_.intervals},
                        {"rates", law_.rates},
                        {"anytime", law_.anytime},
                        {"rows", law_.rows},
                        {"widest", law_.widest},
                        {"beta", law_.beta},
                        {"rest_level", law_.rest_level},
                        {"state_gain", law_.state_gain},
                        {"held_gain", law_.held_gain},
                        {"state_weight", law_.state_weight},
                        {"held_weight", law_.held_weight},
                        {"prediction", prediction},
                        {"gains", gains},
                        {"first_rows", first_rows},
                        {"scales", scales},
                        {"drifts", drifts},
                        {"normals", normals},
                        {"radii", radii},
                        {"decays", decays},
                        {"saturation", saturation}}}},
          .intervals = intervals,
          .rates = rates,
          .shape = shape(),
          .iteration_limit = iteration_limit};
}

EnvelopeLaw::EnvelopeLaw(const EnvelopePlan& plan, const LawContext& context, lp::SolverFactory make_solver,
                         int iteration_limit)
    : tables_(plan, context),
      solver_(make_solver(tables_.shape())),
      handle_(solver_->handle()),
      iteration_limit_(iteration_limit),
      workspace_(tables_.workspace_size()),
      decision_{.input = Vector::Zero(plan.specification.inputs())} {}

const Decision& EnvelopeLaw::decide(const Request& request) {
  const attn_request asked = core_request(request, iteration_limit_);
  translate(
      attn_envelope_decide(&tables_.law(), handle_, &asked, &envelope_, workspace_.data(), decision_.input.data()),
      tables_.intervals, tables_.rates, decision_);
  return decision_;
}

}  // namespace attensim
