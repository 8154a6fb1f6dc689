#include <attensim/servo/tuner.hpp>

namespace attensim {
namespace {

/// See Aims::strain().
constexpr double tuning_room = 0.98;
/// The tuning leaves a margin, half of which a plant that it has not seen may take.
constexpr double survey_allowance = (1 - tuning_room) / 2;
constexpr std::size_t most_cases = 10;

bool has_noise(const DesignGoals& goals) {
  return goals.noise.measurement_noise.size() + goals.noise.process_noise.size() > 0;
}

}  // namespace

Tuner::Tuner(LawConfig law, const DesignGoals& goals, Aims given, bool anytime, const Vector* start, std::uint64_t seed)
    : aims(std::move(given)),
      law_(std::move(law)),
      goals_(&goals),
      anytime_(anytime),
      kept_gains_(law_.tracking->gains.size()),
      kept_observers_(law_.tracking->observer.size()),
      family_(std::make_shared<GainFamily>(law_, aims.horizon, has_noise(goals), !anytime)),
      evolution_(start != nullptr ? family_->without_departures(*start) : Vector::Zero(family_->size()), 1, seed),
      best_{Vector::Zero(family_->size()), HUGE_VAL} {
  const Corners corners(law_);
  hard_cases_.emplace_back(Vector::Zero(corners.parameters()), -1);
  if (corners.parameters() > 0) hard_cases_.emplace_back(corners.corners(1).front(), -2);
  if (corners.parameters() > 0) hard_cases_.emplace_back(-hard_cases_.back().first, -3);
}

bool Tuner::fill(LawConfig& law, const Vector& point, Effort& effort) {
  Tracking& tracking = *law.tracking;
  tracking.gains.resize(kept_gains_);
  tracking.observer.resize(kept_observers_);
  for (std::size_t k = 0; k < law.intervals.size(); ++k) {
    const Nanoseconds interval = law.intervals[k];
    std::optional<Matrix> K = k < kept_gains_ ? tracking.gains[k] : family_->feedback(point, interval, effort);
    std::optional<Matrix> L = k < kept_observers_ ? tracking.observer[k].L : family_->observer(point, interval, effort);
    if (!K || !L) return false;
    if (k >= kept_gains_) tracking.gains.push_back(std::move(*K));
    if (k >= kept_observers_) tracking.observer.push_back({interval, std::move(*L)});
  }
  return true;
}

double Tuner::evaluate(ProvingGround& ground, std::vector<Case>& cases, const Vector& point, double cutoff,
                       Effort& effort) {
  if (!fill(law_, point, effort)) return HUGE_VAL;
  const auto contender = ground.enter(law_, effort);
  double score = ground.observer_score(*contender, effort);
  for (auto tried = cases.begin(); tried != cases.end() && score <= cutoff; ++tried) {
    score = std::max(score, ground.score(ground.run(*contender, *tried, effort)));
    // The case that ruled out this point is the likeliest to rule out the next.
    if (score > cutoff) std::rotate(cases.begin(), tried, tried + 1);
  }
  return score;
}

bool Tuner::survives_survey(ProvingGround& ground, std::vector<Case>& cases, std::size_t corners, Effort& effort) {
  fill(best_law_ = law_, best_.point, effort);
  fill_observer(best_law_, *family_, best_.point, effort);
  ProvingGround::Survey survey = ground.survey(*ground.enter(best_law_, effort), corners, effort);
  best_.value = std::max(best_.value, survey.score);
  if (survey.score <= survey_allowance) return true;
  if (cases.size() == most_cases) cases.pop_back();
  cases.insert(cases.begin(), std::move(*survey.hardest));
  return false;
}

bool Tuner::attempt(const std::vector<Nanoseconds>& intervals, std::size_t corners, double work, Effort& whole) {
  constexpr int patience = 50;
  law_.intervals = intervals;
  Effort effort(work, whole);
  ProvingGround ground(law_, *goals_, aims, anytime_, tuning_room);
  std::vector<Case> cases;
  cases.reserve(most_cases);
  for (const auto& [place, grants] : hard_cases_) cases.push_back(ground.make_case(place, grants));
  const auto objective = [&](const Vector& point, double cutoff) {
    return evaluate(ground, cases, point, cutoff, effort);
  };

  // Gains that were tuned before have used that allowance up.
  const double enough = kept_observers_ > 0 ? survey_allowance : 0;
  best_.value = objective(best_.point, HUGE_VAL);
  if (best_.value > enough) evolution_.widen(1.5);
  bool is_met = false;
  double milestone = best_.value;
  for (int stalled = 0; !is_met && stalled < patience && !effort.is_spent(); ++stalled) {
    if (best_.value <= enough) {
      is_met = survives_survey(ground, cases, corners, effort);
      if (is_met) break;
      milestone = best_.value;
      stalled /= 2;
    }
    if (Evolution::Candidate found = evolution_.advance(objective); found.value < best_.value) best_ = std::move(found);
    // Progress must be such as could get there.
    if (best_.value < milestone - std::clamp(0.1 * milestone, 0.005, 0.1)) {
      milestone = best_.value;
      stalled = 0;
    }
  }
  if (!is_met && std::isfinite(best_.value)) is_met = survives_survey(ground, cases, corners, effort);
  if (!std::isfinite(best_.value)) best_law_ = {};

  hard_cases_.clear();
  for (const Case& tried : cases) hard_cases_.emplace_back(tried.place, tried.grants);
  return is_met;
}

}  // namespace attensim
