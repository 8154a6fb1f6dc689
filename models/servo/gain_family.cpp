#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/robust/lqr_gains.hpp>
#include <attensim/servo/gain_family.hpp>
#include <attensim/servo/observed_law.hpp>
#include <attensim/servo/steady_state.hpp>

#include <Eigen/Cholesky>

namespace attensim {
namespace {

/// Of a gain's departure, as a share of what would about double its cost.
constexpr double departure_unit = 0.1;

Matrix turned(const Matrix& M) { return M.transpose(); }

/// exp(2 entry), within the range in which a Riccati equation can be solved.
Vector weights_of(const Vector& entries) { return (2 * entries.array().min(9).max(-9)).exp(); }

Vector positive_sizes(const Vector& variances) {
  const Vector sizes = variances.cwiseMax(0).cwiseSqrt();
  const double largest = sizes.size() > 0 && sizes.maxCoeff() > 0 ? sizes.maxCoeff() : 1;
  return (sizes.array() > 1e-12 * largest).select(sizes, largest);
}

/// R with R R' = M, for an M that is positive semidefinite but for rounding.
Matrix root_of(Matrix M) {
  M.diagonal() += 1e-9 * M.diagonal().cwiseAbs() + Vector::Constant(M.rows(), 1e-14 * norm_inf(M));
  const Eigen::LLT<Matrix> factors(M);
  return factors.info() == Eigen::Success ? Matrix(factors.matrixL()) : Matrix::Zero(M.rows(), M.rows());
}

}  // namespace

GainFamily::GainFamily(const LawConfig& law, double horizon, bool is_noisy, bool departs)
    : horizon_(horizon), n_(law.model.states()), scaled_(with_offsets(law)), is_noisy_(is_noisy) {
  const Tracking& tracking = *law.tracking;
  const Index m = law.model.inputs();
  const Index p = tracking.C.rows();
  const Index q = tracking.offsets.cols();

  // How far each input and offset moves the states, on a plant that is made to forget within the horizon.
  const double shift = std::max(spectral_abscissa(law.model.A), 0.0) + 1 / horizon;
  const Matrix forgetful = law.model.A - shift * Matrix::Identity(n_, n_);
  const Vector watched = watched_outputs(tracking);
  Matrix reach = Matrix::Zero(n_, n_);
  Vector drive_sizes(m + q);
  for (Index j = 0; j < m + q; ++j) {
    const Vector column = j < m ? law.model.B.col(j) : tracking.offsets.col(j - m);
    const Matrix moved = noise_covariance(forgetful, column * column.transpose() / shift, 3 / shift);
    const Vector seen = Matrix(tracking.C * moved).cwiseProduct(tracking.C).rowwise().sum();
    const double on_watched = seen.cwiseProduct(watched).maxCoeff();
    const double effect = on_watched > 1e-12 * seen.maxCoeff() ? on_watched : seen.maxCoeff();
    drive_sizes[j] = effect > 0 ? 1 / std::sqrt(effect) : 1;
    if (j < m) reach += drive_sizes[j] * drive_sizes[j] * moved;
  }
  input_sizes_ = drive_sizes.head(m);
  state_sizes_.resize(n_ + q);
  state_sizes_ << positive_sizes(reach.diagonal()), drive_sizes.tail(q);
  output_sizes_ = positive_sizes(Matrix(tracking.C * reach).cwiseProduct(tracking.C).rowwise().sum());

  scaled_ = {rescale(scaled_.A, state_sizes_),
             state_sizes_.cwiseInverse().asDiagonal() * scaled_.B * input_sizes_.asDiagonal()};
  C_.setZero(p, n_ + q);
  C_.leftCols(n_) = output_sizes_.cwiseInverse().asDiagonal() * tracking.C * state_sizes_.head(n_).asDiagonal();
  const Matrix counted = watched.asDiagonal() * C_.leftCols(n_);
  output_weight_ = turned(counted) * counted;
  trusts_samples_ = q == 0 && !is_noisy && p == n_ && tracking.C.isIdentity(0);

  constexpr Index most_weights = 16;
  constexpr Index most_departures = 32;
  const auto each_of = [&](Index count) { return take(count > 1 && count <= most_weights ? count : 0); };
  feedback_ = take(2);
  state_weights_ = each_of(n_);
  input_weights_ = each_of(m);
  if (!trusts_samples_) {
    observer_ = take(4);
    state_noises_ = each_of(n_);
    output_noises_ = each_of(p);
  }
  feedback_departure_ = take(departs && m * n_ <= most_departures ? m * n_ : 0);
  observer_departure_ = take(departs && !trusts_samples_ && (n_ + q) * p <= most_departures ? (n_ + q) * p : 0);
}

Vector GainFamily::typical_sizes() const {
  Vector sizes(state_sizes_.size() + input_sizes_.size());
  sizes << state_sizes_.head(n_), input_sizes_, state_sizes_.tail(state_sizes_.size() - n_);
  return sizes;
}

Vector GainFamily::without_departures(Vector point) const {
  point.tail(feedback_departure_.count + observer_departure_.count).setZero();
  return point;
}

const GainFamily::Span& GainFamily::span_of(Nanoseconds length, Effort& effort) {
  const auto [entry, is_new] = spans_.try_emplace(length);
  if (!is_new) return entry->second;
  const double seconds = to_seconds(length);
  const Index size = scaled_.states();
  const Hold hold = discretise(scaled_, seconds);
  Vector drifting = Vector::Constant(size, 1 / horizon_);
  drifting.head(n_).setZero();
  effort.spend(400 * product_work(size));
  return entry->second = {hold.F, hold.G,
                          noise_covariance(scaled_.A, horizon_ * scaled_.B * turned(scaled_.B), seconds),
                          noise_covariance(scaled_.A, drifting.asDiagonal(), seconds)};
}

std::optional<Matrix> GainFamily::feedback(const Vector& point, Nanoseconds interval, Effort& effort) {
  const Span& span = span_of(interval, effort);
  const Index m = input_sizes_.size();
  const Vector general = weights_of(feedback_.of(point, 2));
  const double growth = std::exp(std::min(std::sqrt(general[1]) * to_seconds(interval) / horizon_, 5.0));
  const Matrix F = growth * span.F.topLeftCorner(n_, n_);
  const Matrix G = growth * span.G.topRows(n_);
  const Vector R = 1e-3 * general[0] * weights_of(input_weights_.of(point, m));
  const Matrix Q = output_weight_ + Matrix((1e-2 * weights_of(state_weights_.of(point, n_))).asDiagonal());

  const std::optional<Matrix> X = solve_riccati(F, Matrix(G * R.cwiseInverse().asDiagonal()) * turned(G), Q, effort);
  if (!X) return std::nullopt;
  const Matrix weighted = turned(G) * *X;
  const Matrix curvature = Matrix(R.asDiagonal()) + weighted * G;
  Matrix pull = -(weighted * F);
  if (feedback_departure_.count > 0) {
    const Matrix departure = departure_unit * feedback_departure_.of(point, 0).reshaped(m, n_);
    pull += Matrix(root_of(curvature) * departure) * turned(root_of(*X));
  }
  const std::optional<Matrix> K = solve_linear(curvature, pull);
  if (!K) return std::nullopt;
  return input_sizes_.asDiagonal() * *K * state_sizes_.head(n_).cwiseInverse().asDiagonal();
}

std::optional<Matrix> GainFamily::observer(const Vector& point, Nanoseconds gap, Effort& effort) {
  if (trusts_samples_) return Matrix::Identity(n_, n_);
  const Span& span = span_of(gap, effort);
  const Index p = C_.rows();
  const Vector general = weights_of(observer_.of(point, 4));
  const double share = to_seconds(gap) / horizon_;
  const Matrix F = std::exp(std::min(2 * std::sqrt(general[3]) * share, 5.0)) * span.F;
  const Vector R = (is_noisy_ ? 1e-2 : 1e-4) * general[0] / share * weights_of(output_noises_.of(point, p));
  Matrix Q = general[1] * span.by_inputs + general[2] * span.by_offsets;
  Q.diagonal().head(n_) += 1e-2 * share * weights_of(state_noises_.of(point, n_));

  const std::optional<Matrix> before =
      solve_riccati(turned(F), Matrix(turned(C_) * R.cwiseInverse().asDiagonal()) * C_, Q, effort);
  if (!before) return std::nullopt;
  const Matrix seen = C_ * *before;
  const Matrix surprise = Matrix(R.asDiagonal()) + seen * turned(C_);
  std::optional<Matrix> gain = solve_linear(surprise, seen);
  if (gain && observer_departure_.count > 0) {
    const Matrix departure = departure_unit * observer_departure_.of(point, 0).reshaped(p, F.rows());
    const Matrix after = *before - turned(seen) * *gain;
    gain = solve_linear(surprise, seen + Matrix(root_of(surprise) * departure) * turned(root_of(after)));
  }
  if (!gain) return std::nullopt;
  return state_sizes_.asDiagonal() * turned(*gain) * output_sizes_.cwiseInverse().asDiagonal();
}

void fill_observer(LawConfig& law, GainFamily& family, const Vector& point, Effort& effort) {
  constexpr double spacing = 1.25;
  constexpr std::size_t most_listed = 32;
  std::vector<ObserverGain>& gains = law.tracking->observer;
  const auto add = [&](Nanoseconds gap, double least_ratio) {
    const auto after = std::ranges::lower_bound(gains, gap, {}, &ObserverGain::gap);
    const auto is_near = [&](const ObserverGain& known) {
      return std::abs(std::log(to_seconds(known.gap) / to_seconds(gap))) <= std::log(least_ratio);
    };
    if (std::ranges::any_of(gains, is_near)) return;
    if (auto L = family.observer(family.without_departures(point), gap, effort))
      gains.insert(after, {gap, std::move(*L)});
  };
  for (const Nanoseconds interval : law.intervals) add(interval, law.intervals.size() <= most_listed ? 1 : 1.05);
  const double longest = to_seconds(longest_gap(law));
  for (double gap = spacing * to_seconds(law.intervals.front()); gap < longest; gap *= spacing)
    add(round_interval(gap), 1.15);
}

}  // namespace attensim
