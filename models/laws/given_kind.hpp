#pragma once

#include <attensim/classical/linear_assessment.hpp>
#include <attensim/laws/law_kind.hpp>

namespace attensim {

/// A controller that the user already has. It is periodic, promises nothing, and needs no rate and no V.
class GivenKind : public LawKind {
 public:
  explicit GivenKind(LawTraits::Pace pace = LawTraits::Pace::fixed)
      : LawKind({.pace = pace, .promise = LawTraits::Promise::nothing, .knows_held_input = false}) {}

  [[nodiscard]] LawConfig design(LawConfig law, const DesignGoals& goals) const final;
  [[nodiscard]] bool is_complete(const LawConfig& law) const final {
    return law.tracking && law.intervals.size() == 1 && has_settings(law);
  }

  /// The cost of a decision with so many products, and its checks. Work counts rows of the plant's size.
  static Work work_of(const LawConfig& law, Index products) {
    constexpr Index overhead = 30;
    return {.rows_prepared = static_cast<int>((products + overhead) / (law.model.states() + 1) + 1)};
  }

 protected:
  /// Throws std::invalid_argument where the settings do not fit the plant. It may bring them into a standard form.
  virtual void check(LawConfig& law) const = 0;
};

}  // namespace attensim
