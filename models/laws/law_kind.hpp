#pragma once

#include <attensim/control/assessment.hpp>
#include <attensim/control/core_law.hpp>
#include <attensim/control/law_traits.hpp>
#include <attensim/control/watch.hpp>
#include <attensim/laws/own_law.hpp>
#include <attensim/synthesis/certificate.hpp>
#include <attensim/synthesis/design.hpp>

#include <span>

namespace attensim {

/// All that is particular to one law: its settings, design, promise, cost and export.
class LawKind {
 public:
  explicit LawKind(LawTraits given) : traits(given) {}
  virtual ~LawKind() = default;

  const LawTraits traits;

  /// Its keys besides those that all laws share.
  [[nodiscard]] virtual std::span<const Setting> settings() const { return {}; }

  /// The key that those stand under, for a law of this name.
  [[nodiscard]] virtual std::string_view settings_key(std::string_view name) const { return name; }

  /// An interval that stands in for those of a law that is not yet designed.
  [[nodiscard]] virtual Nanoseconds likely_interval(const LawConfig& law, const DesignGoals& goals) const;

  /// Fills in what is left open. The model and the sizes have been checked.
  [[nodiscard]] virtual LawConfig design(LawConfig law, const DesignGoals& goals) const = 0;
  /// Keeps of another law's settings what this one can use, for a fair comparison.
  [[nodiscard]] virtual LawConfig take_over(LawConfig law, const DesignGoals& /*goals*/) const { return law; }
  [[nodiscard]] virtual bool is_complete(const LawConfig& law) const = 0;

  [[nodiscard]] virtual Certificate certify(const LawConfig& /*law*/, double /*required_gain*/) const { return {}; }
  /// For a law whose certificate is not the last word on it.
  [[nodiscard]] virtual std::optional<Assessment> assess(const LawConfig& /*law*/, const DesignGoals& /*goals*/,
                                                         const LoopTiming& /*timing*/) const {
    return std::nullopt;
  }

  /// For a certificate that has a gain: the c that holds from t = 0, if the first input comes after `wait`.
  [[nodiscard]] virtual double gain_from_start(const LawConfig& /*law*/, const Certificate& certificate,
                                               Nanoseconds /*wait*/) const {
    return certificate.gain.value();
  }
  /// The share by which each entry of A and B may be off, with the loop still proven to come to rest.
  [[nodiscard]] virtual double proven_margin(const LawConfig& /*law*/, const Certificate& /*certificate*/,
                                             Nanoseconds /*delay*/, bool /*has_guard*/) const {
    return 0;
  }
  /// The law as the paper's proofs and the C core take it. Empty for one of another kind.
  [[nodiscard]] virtual std::optional<DecayLaw> as_decay_law(const LawConfig& /*law*/) const { return std::nullopt; }

  [[nodiscard]] virtual std::unique_ptr<Law> make(const LawConfig& law, const LawContext& context) const = 0;
  /// What its sensor runs between samples, or null.
  [[nodiscard]] virtual std::unique_ptr<Watch> make_watch(const LawConfig& /*law*/, const LawContext& /*context*/,
                                                          const GuardSettings& /*guard*/) const {
    return nullptr;
  }
  /// No decision takes more of any kind of work.
  [[nodiscard]] virtual Work worst_work(const LawConfig& law) const = 0;
  /// No program for this interval has more rows.
  [[nodiscard]] virtual int program_rows(const LawConfig& /*law*/, int /*interval*/) const { return 0; }
  /// Whether it can be written as C, and so be emulated.
  [[nodiscard]] virtual bool is_exported() const { return true; }
  /// Whether it is a C file of the user's, which can be emulated too. Nothing is known of its cost.
  [[nodiscard]] virtual bool has_source() const { return false; }
  /// For a law that is exported.
  [[nodiscard]] virtual CoreLaw core(const LawConfig& /*law*/, const LawContext& /*context*/,
                                     Precision /*precision*/) const {
    return {};
  }

 protected:
  /// Adds the fallbacks. Throws std::invalid_argument for a setting that is needed and absent.
  void complete_settings(LawConfig& law) const;
  [[nodiscard]] bool has_settings(const LawConfig& law) const;
};

/// The built-in laws, and then those that the program has registered.
std::vector<std::string_view> law_names();
/// Throws std::invalid_argument for a law that is not known.
const LawKind& kind_of(const LawConfig& law);
/// The law under that method or, if it has no such method, under the one it has.
const LawKind& kind_named(std::string_view name, Method method = Method::paper, bool tracks = false);

inline const LawTraits& traits_of(const LawConfig& law) { return kind_of(law).traits; }
inline bool keeps_envelope(const LawConfig& law) { return traits_of(law).promise == LawTraits::Promise::envelope; }
inline double guaranteed_rate(const LawConfig& law) { return traits_of(law).guaranteed_rate(law); }
inline std::unique_ptr<Law> make_law(const LawConfig& law, const LawContext& context = {}) {
  return kind_of(law).make(law, context);
}

/// For the registry alone.
void add_kind(std::string name, std::unique_ptr<LawKind> kind);
std::unique_ptr<LawKind> mac_kind();
std::unique_ptr<LawKind> aac_kind();
std::unique_ptr<LawKind> envelope_kind(LawTraits::Pace pace);
std::unique_ptr<LawKind> self_triggered_kind();
std::unique_ptr<LawKind> periodic_kind();
std::unique_ptr<LawKind> event_triggered_kind();
std::unique_ptr<LawKind> servo_kind(LawTraits::Pace pace);
std::unique_ptr<LawKind> observed_kind(std::shared_ptr<const LawKind> inner);
std::unique_ptr<LawKind> pid_kind();
std::unique_ptr<LawKind> c_kind();
std::unique_ptr<LawKind> state_space_kind();

}  // namespace attensim
