#include <attensim/control/watch.hpp>

#include <attn_decay_watch.h>

namespace attensim {
namespace {

class DecayWatch final : public Watch {
 public:
  DecayWatch(const DecayLaw& law, Nanoseconds delay, Nanoseconds horizon, const GuardSettings& settings)
      : flow_(law.model, {delay, horizon > 0 ? horizon : settings.period}, law.intervals.front() / 65'536,
              law.intervals.front(), "watch_flow"),
        reals_(ATTN_DECAY_WATCH_REALS(law.model.states(), law.model.inputs(), law.P.rows())),
        add_{"decay_watch", "attn_decay_watch_law", "watch_law", static_cast<int>(reals_.size())},
        law_{add_.count("inputs", law.model.inputs()),
             add_.count("faces", law.P.rows()),
             add_.time("horizon_ns", horizon),
             add_.time("period_ns", settings.period),
             add_.number("rate", law.rate()),
             add_.number("noise", settings.noise * norm_inf(law.P)),
             add_.table("lyapunov", law.P),
             add_.link("flow", "&watch_flow", flow_.flow())},
        handle_(attn_decay_watch_start(&memory_, &law_, reals_.data())) {}

  [[nodiscard]] const attn_watch& handle() const override { return handle_; }
  [[nodiscard]] std::vector<CoreStruct> constants() const override { return {flow_.constants(), add_}; }

 private:
  FlowTable flow_;
  std::vector<double> reals_;
  CoreStruct add_;
  attn_decay_watch_law law_;
  attn_decay_watch memory_{};
  attn_watch handle_;
};

}  // namespace

std::unique_ptr<Watch> make_guard(const DecayLaw& law, const LawContext& context, const GuardSettings& settings) {
  return std::make_unique<DecayWatch>(law, context.delay, 0, settings);
}

std::unique_ptr<Watch> make_event_trigger(const DecayLaw& law, const LawContext& context) {
  const Nanoseconds period = law.intervals.front();
  return std::make_unique<DecayWatch>(law, context.delay, context.delay + period, GuardSettings{period});
}

}  // namespace attensim
