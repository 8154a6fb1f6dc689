#include <attensim/control/linear_algebra.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/robust/period_search.hpp>

#include <algorithm>

namespace attensim {

double PeriodSearch::time_scale() const {
  return 1 / (wanted_.rate + std::max(0.0, spectral_abscissa(wanted_.model.A)));
}

Nanoseconds PeriodSearch::rounded_period(double seconds) const {
  return std::max({round_interval(seconds), wanted_.delay, microsecond});
}

std::vector<Nanoseconds> PeriodSearch::short_periods() const {
  if (!shape_.intervals.empty()) return {shape_.intervals.front()};
  std::vector<Nanoseconds> periods;
  for (const double share : {0.6, 0.2, 0.06, 0.02}) {
    const Nanoseconds period = rounded_period(share * time_scale());
    if (periods.empty() || period < periods.back()) periods.push_back(period);
  }
  return periods;
}

LinearLoop PeriodSearch::attempt(Nanoseconds period, const Matrix& hint, double proof_share, Effort& effort) const {
  const Attempt asked{wanted_, shape_.gain, hint, proof_share};
  std::vector<Nanoseconds> intervals = shape_.is_switching ? shape_.intervals : std::vector{period};
  if (intervals.empty()) {
    for (const double share : {0.25, 0.5, 0.75, 1.0}) intervals.push_back(rounded_period(share * to_seconds(period)));
    intervals.erase(std::unique(intervals.begin(), intervals.end()), intervals.end());
  }
  try {
    return shape_.is_switching ? attempt_switching(asked, intervals, effort) : attempt_periodic(asked, period, effort);
  } catch (const NumericalError&) {  // the plant overflows in such a hold
    const Matrix none = Matrix::Zero(wanted_.inputs(), wanted_.states());
    return {intervals, std::vector(intervals.size(), shape_.gain.size() > 0 ? shape_.gain : none)};
  }
}

double PeriodSearch::least_gain(Effort& effort) const {
  double least = Specification::open;
  for (const Nanoseconds period : short_periods()) {
    const double estimate = attempt(period, {}, 0, effort).estimate;
    const bool has_levelled = estimate > 0.9 * least && least < 1e4;
    least = std::min(least, estimate);
    if (has_levelled || effort.is_spent()) break;
  }
  return least;
}

LinearLoop PeriodSearch::anchor(Effort& effort) const {
  LinearLoop best;
  for (const Nanoseconds period : short_periods()) {
    best.improve_to(attempt(period, {}, 0.8, effort), wanted_);
    if (best.meets(wanted_) || effort.is_spent()) break;
  }
  return best;
}

LinearLoop PeriodSearch::longest(LinearLoop best, Nanoseconds most, Effort& effort) const {
  constexpr int refinements = 4;
  constexpr double proof_share = 0.25;
  if (!shape_.intervals.empty()) return best;
  // Beyond these the state is long gone, or the plant's own growth swamps the arithmetic.
  const double top = std::min({8 / wanted_.rate, 14 * time_scale(), to_seconds(most)});
  const Nanoseconds bottom =
      best.meets(wanted_) ? best.longest() : rounded_period(std::min(0.01 * time_scale(), 0.25 * top));
  Nanoseconds failed = 0;
  Matrix hint;
  // Half of the effort is kept for bisecting, which is the quicker way down where attempts are dear.
  for (Nanoseconds period = rounded_period(top); period != failed && period >= bottom;) {
    if (best.meets(wanted_) && (period <= best.longest() || effort.share_spent() > 0.5)) break;
    LinearLoop tried = attempt(period, hint, proof_share, effort);
    hint = tried.gains.front();
    if (!tried.meets(wanted_)) failed = period;
    best.improve_to(std::move(tried), wanted_);
    if (period != failed || effort.is_spent()) break;
    period = rounded_period((effort.share_spent() < 0.5 ? 0.8 : 0.5) * to_seconds(period));
  }
  for (int step = 0; failed > 0 && best.meets(wanted_) && !effort.is_spent(); ++step) {
    const Nanoseconds middle = rounded_period(std::sqrt(to_seconds(failed) * to_seconds(best.longest())));
    if (middle <= best.longest() || (step >= refinements && 50 * (failed - middle) < middle)) break;
    LinearLoop tried = attempt(middle, best.gains.front(), proof_share, effort);
    if (!tried.meets(wanted_)) failed = middle;
    best.improve_to(std::move(tried), wanted_);
  }
  return best;
}

}  // namespace attensim
