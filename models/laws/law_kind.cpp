#include <attensim/control/linear_algebra.hpp>
#include <attensim/laws/law_kind.hpp>
#include <attensim/robust/digits.hpp>

#include <fmt/format.h>

namespace attensim {

Nanoseconds LawKind::likely_interval(const LawConfig& law, const DesignGoals& /*goals*/) const {
  return round_interval(0.5 / (traits.guaranteed_rate(law) + std::max(0.0, spectral_abscissa(law.model.A))));
}

void LawKind::complete_settings(LawConfig& law) const {
  for (const Setting& setting : settings()) {
    if (law.settings.try_emplace(setting.name, setting.fallback).first->second.size() == 0 && !setting.is_optional)
      throw std::invalid_argument(fmt::format("law {} needs '{}'", law.name, setting.name));
  }
}

bool LawKind::has_settings(const LawConfig& law) const {
  return std::ranges::all_of(settings(), [&](const Setting& setting) { return law.settings.contains(setting.name); });
}

}  // namespace attensim
