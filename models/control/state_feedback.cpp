#include <attensim/control/clock_allowance.hpp>
#include <attensim/control/discretise.hpp>
#include <attensim/control/state_feedback.hpp>

#include <cmath>

namespace attensim {

StateFeedback::StateFeedback(const DecayLaw& config, const LawContext& context, Precision arithmetic)
    : core_{.intervals = config.intervals, .rates = {config.alpha}},
      decision_{.input = Vector::Zero(config.model.inputs())} {
  const Index n = config.model.states();
  const Index m = config.model.inputs();
  const bool single = arithmetic == Precision::float32;
  const Matrix P = config.traits.has_one_interval() ? Matrix(0, n) : config.P;
  std::vector<Matrix> ahead;
  Vector decays(std::ssize(config.intervals));
  const ClockAllowance allowance(config, context.clocks);
  for (const Nanoseconds interval : config.intervals) {
    decays[std::ssize(ahead)] = std::exp(-config.alpha * to_seconds(interval)) - allowance.over(interval);
    ahead.emplace_back(P * discretise(config.model, to_seconds(interval)).joined());
  }
  const LawContext narrowest{.single_precision = single || context.single_precision};
  const double arithmetic_rounding = single ? static_cast<double>(2 * (n + m) + 6) * 0x1p-24 : 0;

  workspace_.resize(ATTN_FEEDBACK_WORKSPACE(n, m, P.rows()));
  core_.structs.push_back({"feedback", "attn_feedback_law", "law", static_cast<int>(workspace_.size())});
  CoreStruct& add = core_.structs.back();
  law_ = {add.count("states", n),
          add.count("inputs", m),
          add.count("faces", P.rows()),
          add.count("intervals", decays.size()),
          add.number("rounding", context.wire_rounding() + arithmetic_rounding),
          add.number("rest_level", narrowest.rest_level(norm_inf(config.K))),
          add.table("prediction", discretise(config.model, to_seconds(context.delay)).joined()),
          add.table("gain", config.K),
          add.table("saturation", input_limits(config.saturation, m, arithmetic)),
          add.table("lyapunov", P),
          add.table("ahead", side_by_side(ahead)),
          add.table("decays", decays)};
}

const Decision& StateFeedback::decide(const Request& request) {
  const attn_request asked = core_request(request, 0);
  translate(attn_feedback_decide(&law_, &asked, workspace_.data(), decision_.input.data()), core_.intervals,
            core_.rates, decision_);
  return decision_;
}

}  // namespace attensim
