#include <attensim/control/state_feedback.hpp>

namespace attensim {
namespace {

class PeriodicLaw final : public StateFeedback {
 public:
  PeriodicLaw(const LawConfig& config, const LawContext& context) : StateFeedback(config, context) {}

  const Decision& decide(const Request& request) override {
    feed_back(request);
    return decision_;
  }
};

}  // namespace

LawKind periodic_law() {
  return {.make = [](const LawConfig& config, const LawContext& context) -> std::unique_ptr<Law> {
            return std::make_unique<PeriodicLaw>(config, context);
          },
          .worst_work =
              [](const LawConfig&) {
                attn_work work{};
                work.states_prepared = 1;
                return work;
              },
          .single_interval = true};
}

// The controller's side is the same. The difference is at the sensor: see make_event_trigger().
LawKind event_triggered_law() { return periodic_law(); }

}  // namespace attensim
