#include <attensim/control/discretise.hpp>
#include <attensim/laws/law_kind.hpp>
#include <attensim/system/disturbances.hpp>

#include <algorithm>

namespace attensim {

Disturbances::Disturbances(const LoopSpec& loop)
    : spec_(loop),
      plant_(loop.config.plant),
      law_(loop.config.law),
      P_(law_.P.cols() == plant_.x0.size() ? law_.P : Matrix::Identity(plant_.x0.size(), plant_.x0.size())),
      rate_(guaranteed_rate(law_)),
      delay_(loop.config.placement.delay_budget),
      start_(largest_size(free_motion(delay_), plant_.start_offset())),
      passage_{0, 0, start_, start_, StateSize::Zero(), StateSize::Zero(), StateSize::Zero(), false} {
  if (!plant_.kicks.empty()) until_answered_ = free_motion(law_.intervals.back() + delay_);
}

StateSize Disturbances::size_of(const Vector& x) const { return {norm_inf(P_ * x), norm_inf(x)}; }

/// The maps of the state to a few instants of the span, with no input.
std::vector<Matrix> Disturbances::free_motion(Nanoseconds span) const {
  constexpr int steps = 8;
  std::vector<Matrix> maps{Matrix::Identity(plant_.x0.size(), plant_.x0.size())};
  if (span == 0) return maps;
  const Matrix step = exponential(plant_.system.A * (to_seconds(span) / steps));
  while (maps.size() <= steps) maps.emplace_back(step * maps.back());
  return maps;
}

StateSize Disturbances::largest_size(const std::vector<Matrix>& motion, const Vector& x) const {
  StateSize largest = StateSize::Zero();
  for (const Matrix& map : motion) largest = largest.max(size_of(map * x));
  return largest;
}

std::span<const Kick> Disturbances::kicks_in(Nanoseconds after, Nanoseconds until) const {
  return {std::ranges::upper_bound(plant_.kicks, after, {}, &Kick::at),
          std::ranges::upper_bound(plant_.kicks, until, {}, &Kick::at)};
}

bool Disturbances::touch(Nanoseconds after, Nanoseconds until) const {
  return spec_.is_disturbed_throughout() || !kicks_in(after, until).empty();
}

/// Of what noise adds to the state between a sample and the end of the hold that answers it.
StateSize Disturbances::hold_variance(Nanoseconds interval) const {
  const Matrix& A = plant_.system.A;
  const Matrix& P = P_;
  const double span = to_seconds(delay_ + interval);
  StateSize variance = StateSize::Zero();
  if (plant_.process_noise.size() > 0) {
    const Matrix covariance = noise_covariance(A, plant_.process_noise.cwiseAbs2().asDiagonal(), span);
    variance = {Matrix(P * covariance).cwiseProduct(P).rowwise().sum().maxCoeff(), covariance.diagonal().maxCoeff()};
  }
  if (plant_.measurement_noise.size() == 0 || law_.tracking) return variance;

  const auto deviation = [&](const Matrix& M) {
    return StateSize{Matrix(P * M).rowwise().norm().maxCoeff(), M.rowwise().norm().maxCoeff()};
  };
  const Hold hold = discretise(plant_.system, to_seconds(interval));
  const Matrix error = exponential(A * to_seconds(delay_)) * plant_.measurement_noise.asDiagonal();
  // The law steers the state that it sees, and its input is bounded by that state. Either limits the harm.
  const StateSize unseen = deviation(error) + deviation(hold.F * error);
  if (law_.K.size() == 0) return variance + unseen.square();
  const double input_gain = traits_of(law_).solves_programs ? law_.beta : norm_inf(law_.K);
  const StateSize driven = StateSize{norm_inf(P * hold.G), norm_inf(hold.G)} * input_gain * deviation(error)[1];
  return variance + unseen.min(driven).square();
}

const Passage& Disturbances::pass_to(const Execution& execution) {
  Passage& passage = passage_;
  passage.from = std::exchange(passage.to, execution.actuation);
  passage.before = std::exchange(passage.after, StateSize{execution.value, norm_inf(execution.x)});
  passage.overdue = execution.sample.cause == SampleCause::watchdog;

  passage.kicks.setZero();
  for (const Kick& kick : kicks_in(std::exchange(sample_time_, execution.sample.time), execution.actuation))
    passage.kicks += largest_size(until_answered_, kick.dx);

  const Nanoseconds interval = std::max(std::exchange(interval_, execution.interval), law_.intervals.front());
  if (!spec_.has_noise()) return passage;
  const auto [entry, is_new] = variances_.try_emplace(interval);
  if (is_new) entry->second = hold_variance(interval);
  const double seconds = to_seconds(passage.to - passage.from);
  const StateSize variance = entry->second * std::max(1.0, seconds / to_seconds(interval));
  passage.noise = variance.sqrt();
  passage.noise_floor = (passage.noise_floor.square() * std::exp(-2 * rate_ * seconds) + variance).sqrt();
  return passage;
}

}  // namespace attensim
