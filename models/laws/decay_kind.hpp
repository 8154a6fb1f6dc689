#pragma once

#include <attensim/laws/law_kind.hpp>

namespace attensim {

/// What the laws of the paper's method share: one design, one proof, and the guard.
class DecayKind : public LawKind {
 public:
  DecayKind(LawTraits given, decltype(DecayLaw::make) maker) : LawKind(given), make_(maker) {}

  [[nodiscard]] LawConfig design(LawConfig law, const DesignGoals& goals) const final;
  [[nodiscard]] LawConfig take_over(LawConfig law, const DesignGoals& goals) const override;
  [[nodiscard]] bool is_complete(const LawConfig& law) const final;
  [[nodiscard]] Certificate certify(const LawConfig& law, double required_gain) const final;
  [[nodiscard]] double gain_from_start(const LawConfig& law, const Certificate& certificate,
                                       Nanoseconds wait) const final;
  [[nodiscard]] double proven_margin(const LawConfig& law, const Certificate& certificate, Nanoseconds delay,
                                     bool has_guard) const final;
  [[nodiscard]] std::optional<DecayLaw> as_decay_law(const LawConfig& law) const final { return with_traits(law); }
  [[nodiscard]] std::unique_ptr<Law> make(const LawConfig& law, const LawContext& context) const final;
  [[nodiscard]] std::unique_ptr<Watch> make_watch(const LawConfig& law, const LawContext& context,
                                                  const GuardSettings& guard) const override;

 protected:
  [[nodiscard]] DecayLaw with_traits(const LawConfig& law) const { return {law, traits, make_}; }

 private:
  decltype(DecayLaw::make) make_;
};

/// The paper's rivals, which hold u = K x.
class FeedbackKind : public DecayKind {
 public:
  explicit FeedbackKind(LawTraits::Pace pace);

  [[nodiscard]] Work worst_work(const LawConfig& law) const final;
  [[nodiscard]] CoreLaw core(const LawConfig& law, const LawContext& context, Precision precision) const final;
};

/// Throws std::bad_optional_access for a law of another kind.
inline DecayLaw decay_law(const LawConfig& law) { return kind_of(law).as_decay_law(law).value(); }

}  // namespace attensim
