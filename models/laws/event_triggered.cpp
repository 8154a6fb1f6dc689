// u = K x, whenever the sensor asks for it.

#include <attensim/laws/decay_kind.hpp>

namespace attensim {
namespace {

class EventTriggeredKind final : public FeedbackKind {
 public:
  EventTriggeredKind() : FeedbackKind(LawTraits::Pace::watched) {}

  [[nodiscard]] std::unique_ptr<Watch> make_watch(const LawConfig& law, const LawContext& context,
                                                  const GuardSettings& /*guard*/) const override {
    return make_event_trigger(with_traits(law), context);
  }
};

}  // namespace

std::unique_ptr<LawKind> event_triggered_kind() { return std::make_unique<EventTriggeredKind>(); }

}  // namespace attensim
