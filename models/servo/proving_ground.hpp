#pragma once

#include <attensim/servo/aims.hpp>
#include <attensim/servo/closed_loop.hpp>
#include <attensim/servo/corners.hpp>
#include <attensim/servo/servo_law.hpp>

namespace attensim {

/// A plant of the uncertainty, and an order of AAC's intervals.
struct Case {
  Vector place;  ///< see Corners
  GrantOrder grants;
  Understudy plant;
};

/// Tries the gains of laws that differ in nothing else.
class ProvingGround {
 public:
  /// One set of gains.
  struct Contender {
    ServoLaw law;
    std::vector<ClosedLoop> loops{};  ///< for each interval
    Vector spread{};                  ///< see rehearse()
  };
  struct Result {
    double rate = HUGE_VAL;  ///< of the slowest mode, in 1/s, or anything above the aim
    Showing outcome{};       ///< blank where the rate is missed

    void widen(const Result& other);
  };
  struct Survey {
    Result worst{};
    Result nominal{};
    std::optional<Case> hardest{};
    double score = -HUGE_VAL;  ///< of that case
    std::size_t corners = 0;
    std::size_t inside = 0;
  };

  /// The law has its intervals and offsets. See Aims::strain() for `room`.
  ProvingGround(const LawConfig& law, const DesignGoals& goals, const Aims& aims, bool anytime, double room);

  [[nodiscard]] const Script& script() const { return script_; }
  [[nodiscard]] const Corners& corners() const { return corners_; }
  [[nodiscard]] Case make_case(const Vector& place, GrantOrder grants) const;

  /// Its observer must have a gain for each interval.
  std::unique_ptr<Contender> enter(const LawConfig& law, Effort& effort);

  /// At most 0 if all aims are met, and otherwise the nearer the less. A missed rate is worse than anything else.
  [[nodiscard]] double score(const Result& result) const;
  /// The same for the observer alone.
  [[nodiscard]] double observer_score(const Contender& contender, Effort& effort) const;

  Result run(Contender& contender, Case& tried, Effort& effort) const;

  /// On the model, at up to `most` corners and an eighth as many plants inside, and then at corners nearer and nearer
  /// the hardest.
  Survey survey(Contender& contender, std::size_t most, Effort& effort) const;

 private:
  double slowest_rate(const std::vector<Matrix>& steps, double aim, GrantOrder grants, Effort& effort) const;

  const Aims& aims_;
  const NoiseGoal& noise_;
  bool anytime_;
  double room_;
  std::vector<Nanoseconds> intervals_;
  Script script_;
  Corners corners_;
  std::shared_ptr<const ObserverModel> model_;
  std::vector<Matrix> model_holds_;    ///< with the offsets
  std::vector<Matrix> nominal_holds_;  ///< without
  std::vector<Matrix> pushes_;         ///< of process noise
};

}  // namespace attensim
