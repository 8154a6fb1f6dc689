#include <attensim/core/random.hpp>
#include <attensim/servo/proving_ground.hpp>
#include <attensim/servo/steady_state.hpp>

namespace attensim {
namespace {

constexpr double missed_rate_score = 1000;

}  // namespace

void ProvingGround::Result::widen(const Result& other) {
  rate = std::min(rate, other.rate);
  outcome.widen(other.outcome);
}

ProvingGround::ProvingGround(const LawConfig& law, const DesignGoals& goals, const Aims& aims, bool anytime,
                             double room)
    : aims_(aims),
      noise_(goals.noise),
      anytime_(anytime),
      room_(room),
      intervals_(law.intervals),
      script_(aims.script(law, goals, room)),
      corners_(law),
      model_(std::make_shared<ObserverModel>(law, goals.delay, resting_point(law))) {
  Effort uncounted(1);
  Understudy whole(with_offsets(law));
  Understudy nominal(law.model);
  const Matrix intensity = noise_.process_noise.cwiseAbs2().asDiagonal();
  for (const Nanoseconds interval : intervals_) {
    model_holds_.push_back(over_interval(whole, interval, goals.delay, uncounted));
    nominal_holds_.push_back(over_interval(nominal, interval, goals.delay, uncounted));
    pushes_.push_back(intensity.size() > 0 ? noise_covariance(law.model.A, intensity, to_seconds(interval)) : Matrix());
  }
}

Case ProvingGround::make_case(const Vector& place, GrantOrder grants) const {
  return {place, anytime_ ? grants : 0, Understudy(corners_.plant(place))};
}

std::unique_ptr<ProvingGround::Contender> ProvingGround::enter(const LawConfig& law, Effort& effort) {
  constexpr double deviations = 4;
  const Tracking& tracking = *law.tracking;
  const Index n = law.model.states();
  std::unique_ptr<Contender> contender(new Contender{ServoLaw(law, anytime_, model_)});
  const bool is_noisy = noise_.process_noise.size() + noise_.measurement_noise.size() > 0;
  for (std::size_t k = 0; k < intervals_.size(); ++k) {
    const Matrix& L = std::ranges::find(tracking.observer, intervals_[k], &ObserverGain::gap)->L;
    const ClosedLoop& loop = contender->loops.emplace_back(*model_, tracking.C, tracking.gains[k], L, model_holds_[k]);
    effort.spend((is_noisy ? 40 : 10) * product_work(loop.input().cols()));
    if (!is_noisy) continue;
    const Matrix covariance = loop.covariance(loop.step(nominal_holds_[k]), pushes_[k], noise_.measurement_noise);
    const Matrix seen = tracking.C * Matrix(covariance.topLeftCorner(n, n));
    Vector variances(n + law.model.inputs() + tracking.C.rows());
    variances << covariance.diagonal().head(n + law.model.inputs()), seen.cwiseProduct(tracking.C).rowwise().sum();
    const Vector spread = deviations * variances.cwiseAbs().cwiseSqrt();
    contender->spread = k == 0 ? spread : Vector(spread.cwiseMax(contender->spread));
  }
  return contender;
}

/// At each interval alone and, for AAC, in an order that is drawn from `grants`.
double ProvingGround::slowest_rate(const std::vector<Matrix>& steps, double aim, GrantOrder grants,
                                   Effort& effort) const {
  const auto rate_of = [&](const Matrix& step, Nanoseconds span) {
    return decay_of(step, aim * to_seconds(span), effort) / to_seconds(span);
  };
  double slowest = HUGE_VAL;
  for (std::size_t k = 0; k < steps.size(); ++k) slowest = std::min(slowest, rate_of(steps[k], intervals_[k]));
  if (!anytime_) return slowest;
  RandomStream random(static_cast<std::uint64_t>(-grants), "order");
  Matrix product = steps.front();
  Nanoseconds span = intervals_.front();
  for (std::int64_t length = random.between(1, 5); length > 0; --length) {
    const std::int64_t k = random.between(0, std::ssize(steps) - 1);
    product = steps[k] * product;
    span += intervals_[k];
  }
  return std::min(slowest, rate_of(product, span));
}

double ProvingGround::score(const Result& result) const {
  const double aim = aims_.rate / room_;
  if (!(result.rate >= aim)) return missed_rate_score + std::log1p((aim - result.rate) * aims_.horizon);
  return std::min(std::log(std::max(aims_.strain(result.outcome, room_), 1e-3)), missed_rate_score);
}

double ProvingGround::observer_score(const Contender& contender, Effort& effort) const {
  std::vector<Matrix> steps;
  steps.reserve(contender.loops.size());
  for (const ClosedLoop& loop : contender.loops) steps.push_back(loop.error_step());
  const double shortfall = aims_.observer_rate - slowest_rate(steps, aims_.observer_rate, -1, effort);
  return shortfall > 0 ? missed_rate_score + std::log1p(shortfall * aims_.horizon) : -HUGE_VAL;
}

ProvingGround::Result ProvingGround::run(Contender& contender, Case& tried, Effort& effort) const {
  std::vector<Matrix> steps;
  steps.reserve(intervals_.size());
  for (std::size_t k = 0; k < intervals_.size(); ++k)
    steps.push_back(contender.loops[k].step(over_interval(tried.plant, intervals_[k], script_.delay, effort)));
  Result result{slowest_rate(steps, aims_.rate, tried.grants, effort)};
  // The final word has figures for every loop that is stable at all.
  if (!(result.rate >= (room_ < 1 ? aims_.rate / room_ : 0))) return result;
  contender.law.restart();
  result.outcome = rehearse(script_, tried.plant, contender.law, static_cast<int>(intervals_.size()), tried.grants,
                            contender.spread, effort);
  return result;
}

ProvingGround::Survey ProvingGround::survey(Contender& contender, std::size_t most, Effort& effort) const {
  Survey found;
  GrantOrder order = 0;
  const auto visit = [&](const Vector& place, GrantOrder grants) {
    Case tried = make_case(place, grants);
    Result result = run(contender, tried, effort);
    found.worst.widen(result);
    if (const double value = score(result); value > found.score) {
      found.score = value;
      found.hardest = std::move(tried);
    }
    return result;
  };

  const Vector model = Vector::Zero(corners_.parameters());
  for (int k = 0; anytime_ && k < std::ssize(intervals_); ++k) visit(model, k);
  found.nominal = visit(model, --order);
  const std::vector<Vector> places = corners_.corners(most);
  for (const Vector& place : places) visit(place, --order);
  found.corners = places.size();
  // AAC has as many orders to try, however few the corners are.
  found.inside = anytime_ ? std::max(most / 8, most - places.size()) : places.empty() ? 0 : most / 8;
  for (const Vector& place : corners_.inside(found.inside)) visit(place, --order);

  const bool has_more = places.size() == most && corners_.parameters() > std::ilogb(static_cast<double>(most));
  for (Index k = 0; has_more && k < std::min(corners_.parameters(), static_cast<Index>(4 * most));
       ++k, ++found.corners) {
    Vector place = found.hardest->place.unaryExpr([](double entry) { return entry < 0 ? -1.0 : 1.0; });
    place[k] = -place[k];
    visit(place, found.hardest->grants);
  }
  return found;
}

}  // namespace attensim
