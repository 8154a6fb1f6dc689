#include <attensim/control/attention_law.hpp>
#include <attensim/laws/decay_kind.hpp>

// The paper's MAC and AAC. They are one search, which climbs the intervals or the rates.
namespace attensim {
namespace {

std::unique_ptr<Law> make_attention_law(const DecayLaw& law, const LawContext& context) {
  return std::make_unique<AttentionLaw>(law, context, lp::solvers().at(law.solver)(program_shape(law)));
}

class AttentionKind final : public DecayKind {
 public:
  explicit AttentionKind(LawTraits::Pace pace)
      : DecayKind({.pace = pace, .solves_programs = true}, make_attention_law) {}

  [[nodiscard]] Work worst_work(const LawConfig& law) const override { return worst_attention_work(with_traits(law)); }
  [[nodiscard]] int program_rows(const LawConfig& law, int interval) const override {
    return (interval + 1) * static_cast<int>(law.P.rows());
  }
  [[nodiscard]] CoreLaw core(const LawConfig& law, const LawContext& context, Precision precision) const override {
    return attention_core(with_traits(law), context, precision);
  }
};

}  // namespace

std::unique_ptr<LawKind> mac_kind() { return std::make_unique<AttentionKind>(LawTraits::Pace::chosen); }
std::unique_ptr<LawKind> aac_kind() { return std::make_unique<AttentionKind>(LawTraits::Pace::granted); }

}  // namespace attensim
