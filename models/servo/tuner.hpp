#pragma once

#include <attensim/servo/evolution.hpp>
#include <attensim/servo/gain_family.hpp>
#include <attensim/servo/proving_ground.hpp>

namespace attensim {

/// Searches for gains that meet the aims at given intervals. It goes on from where it was, so that it can follow a
/// valley from one interval to the next. A copy can go back to there.
class Tuner {
 public:
  /// The law has its offsets and its uncertainty. Where it has gains for its first intervals, those stay. `goals` must
  /// outlive it.
  Tuner(LawConfig law, const DesignGoals& goals, Aims given, bool anytime, const Vector* start = nullptr,
        std::uint64_t seed = 1);

  /// Tunes on a few plants, and adds any that a survey of `corners` finds harder. Returns whether the aims are met.
  bool attempt(const std::vector<Nanoseconds>& intervals, std::size_t corners, double work, Effort& whole);

  /// The best of the last attempt. It has no gains if no Riccati equation could be solved.
  [[nodiscard]] const LawConfig& law() const { return best_law_; }
  [[nodiscard]] const Vector& point() const { return best_.point; }
  [[nodiscard]] double score() const { return best_.value; }

  Aims aims;

 private:
  bool fill(LawConfig& law, const Vector& point, Effort& effort);
  double evaluate(ProvingGround& ground, std::vector<Case>& cases, const Vector& point, double cutoff, Effort& effort);
  bool survives_survey(ProvingGround& ground, std::vector<Case>& cases, std::size_t corners, Effort& effort);

  LawConfig law_;
  const DesignGoals* goals_;
  bool anytime_;
  std::size_t kept_gains_;
  std::size_t kept_observers_;
  std::shared_ptr<GainFamily> family_;
  Evolution evolution_;
  std::vector<std::pair<Vector, GrantOrder>> hard_cases_;
  Evolution::Candidate best_;
  LawConfig best_law_;
};

}  // namespace attensim
