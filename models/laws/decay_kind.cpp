#include <attensim/control/state_feedback.hpp>
#include <attensim/laws/decay_kind.hpp>
#include <attensim/robust/decay_margin.hpp>
#include <attensim/synthesis/proofs.hpp>

namespace attensim {

LawConfig DecayKind::design(LawConfig law, const DesignGoals& goals) const {
  return design_decay_law(with_traits(law), goals);
}

LawConfig DecayKind::take_over(LawConfig law, const DesignGoals& /*goals*/) const {
  const LawKind& before = kind_of(law);
  if (&before == this && traits.pace != LawTraits::Pace::fixed) return law;
  // AAC must certify all its intervals and the others only their first, so neither kind of list suits the other.
  if (before.traits.is_anytime() || traits.is_anytime() || before.traits.has_one_interval()) law.intervals.clear();
  if (traits.is_anytime()) law.rates.clear();
  if (traits.has_one_interval() && !law.intervals.empty()) law.intervals.resize(1);
  return law;
}

bool DecayKind::is_complete(const LawConfig& law) const {
  return law.K.size() > 0 && law.P.size() > 0 && law.beta > 0 && !law.intervals.empty() &&
         (!traits.is_anytime() || !law.rates.empty());
}

Certificate DecayKind::certify(const LawConfig& law, double required_gain) const {
  return certify_decay_law(with_traits(law), required_gain);
}

double DecayKind::gain_from_start(const LawConfig& law, const Certificate& certificate, Nanoseconds wait) const {
  return wait > 0 ? attensim::gain_from_start(with_traits(law), certificate, wait) : certificate.gain.value();
}

double DecayKind::proven_margin(const LawConfig& law, const Certificate& certificate, Nanoseconds delay,
                                bool has_guard) const {
  // A watch ends holds at instants at which V need not have fallen.
  const bool is_watched = has_guard || traits.pace == LawTraits::Pace::watched;
  return certificate.certified() && !is_watched ? decay_margin(with_traits(law), delay) : 0;
}

std::unique_ptr<Law> DecayKind::make(const LawConfig& law, const LawContext& context) const {
  return make_(with_traits(law), context);
}

std::unique_ptr<Watch> DecayKind::make_watch(const LawConfig& law, const LawContext& context,
                                             const GuardSettings& guard) const {
  return guard.period > 0 ? make_guard(with_traits(law), context, guard) : nullptr;
}

FeedbackKind::FeedbackKind(LawTraits::Pace pace)
    : DecayKind({.pace = pace}, [](const DecayLaw& law, const LawContext& context) -> std::unique_ptr<Law> {
        return std::make_unique<StateFeedback>(law, context);
      }) {}

Work FeedbackKind::worst_work(const LawConfig& law) const {
  const Index rows = traits.has_one_interval() ? 0 : law.P.rows() * std::ssize(law.intervals);
  return {.states_prepared = 1, .rows_prepared = static_cast<int>(rows)};
}

CoreLaw FeedbackKind::core(const LawConfig& law, const LawContext& context, Precision precision) const {
  return StateFeedback(with_traits(law), context, precision).core();
}

}  // namespace attensim
