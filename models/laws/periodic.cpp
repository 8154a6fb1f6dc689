#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/laws/decay_kind.hpp>

// u = K x at a fixed interval.
namespace attensim {
namespace {

/// The longest period up to which u = K x keeps the asymptotic rate alpha, in three digits. Empty if no period does.
std::optional<Nanoseconds> longest_fair_period(const LawConfig& law) {
  const Matrix closed_loop = law.model.A + law.model.B * law.K;
  if (spectral_abscissa(closed_loop) >= -law.alpha) return std::nullopt;
  const auto keeps_rate = [&](double period) {
    const Hold hold = discretise(law.model, period);
    return spectral_radius(hold.F + hold.G * law.K) <= std::exp(-law.alpha * period);
  };
  const double longest = std::min(20 / law.alpha, 36'000.0);
  double good = std::clamp(1e-3 / spectral_radius(closed_loop), 1e-6, longest);
  if (!keeps_rate(good)) return std::nullopt;
  for (const double factor : {1.05, 1.001, 1.0001}) {
    while (good * factor < longest && keeps_rate(good * factor)) good *= factor;
  }
  const double unit = std::pow(10, std::floor(std::log10(good * 1e9)) - 2);
  return std::llround(std::floor(good * 1e9 / unit) * unit);
}

class PeriodicKind final : public FeedbackKind {
 public:
  PeriodicKind() : FeedbackKind(LawTraits::Pace::fixed) {}

  [[nodiscard]] LawConfig take_over(LawConfig law, const DesignGoals& goals) const override {
    law = design(DecayKind::take_over(law, goals), goals);
    if (const std::optional<Nanoseconds> period = longest_fair_period(law)) law.intervals = {*period};
    law.P = Matrix();  // so that it is made for the sampled loop, if the continuous one's will not do
    return law;
  }
};

}  // namespace

std::unique_ptr<LawKind> periodic_kind() { return std::make_unique<PeriodicKind>(); }

}  // namespace attensim
