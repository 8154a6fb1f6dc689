#include <attensim/classical/margins.hpp>
#include <attensim/control/linear_algebra.hpp>

#include <numbers>

namespace attensim {
namespace {

using std::numbers::pi;

/// The response around a loop that is cut at one input. One plus it is the ratio of the characteristic polynomials with
/// that input and without.
class CutLoop {
 public:
  CutLoop(Eigenvalues closed, Eigenvalues open) : closed_(std::move(closed)), open_(std::move(open)) {}

  /// `angle` is the frequency times the period.
  [[nodiscard]] std::complex<double> at(double angle) const {
    const std::complex<double> z = std::polar(1.0, angle);
    std::complex<double> ratio = 1;
    for (std::size_t k = 0; k < open_.size(); ++k) ratio *= (z - closed_[k]) / (z - open_[k]);
    return ratio - 1.0;
  }

  /// The angles at which `measure` of the response changes sign.
  template <class Measure>
  [[nodiscard]] std::vector<double> crossings(Measure measure) const {
    const std::vector<double> angles = grid();
    std::vector<double> found;
    for (std::size_t k = 1; k < angles.size(); ++k) {
      double low = angles[k - 1];
      double high = angles[k];
      const bool starts_above = measure(at(low)) > 0;
      if (starts_above == (measure(at(high)) > 0)) continue;
      for (int halvings = 0; halvings < 40; ++halvings) {
        const double middle = (low + high) / 2;
        ((measure(at(middle)) > 0) == starts_above ? low : high) = middle;
      }
      found.push_back(low);
    }
    return found;
  }

 private:
  /// Dense around each resonance.
  [[nodiscard]] std::vector<double> grid() const {
    std::vector<double> angles;
    for (double angle = pi - 1e-9; angle > 1e-7; angle /= 1.01) angles.push_back(angle);
    for (const Eigenvalues* poles : {&closed_, &open_}) {
      for (const std::complex<double> pole : *poles) {
        const double width = std::abs(1 - std::abs(pole)) + 1e-9;
        for (const double widths : {-10.0, -3.0, -1.0, -0.3, 0.3, 1.0, 3.0, 10.0}) {
          if (const double angle = std::arg(pole) + widths * width; pole.imag() > 0 && angle > 1e-7 && angle < pi)
            angles.push_back(angle);
        }
      }
    }
    std::ranges::sort(angles);
    return angles;
  }

  Eigenvalues closed_;
  Eigenvalues open_;
};

void keep_least(std::optional<double>& least, double value) { least = std::min(least.value_or(value), value); }

void add_gain_margins(const CutLoop& cut, Margins& margins) {
  constexpr double widest = 1e6;  // beyond that, a crossing is a pole on the circle, or rounding
  std::vector<double> angles = cut.crossings([](std::complex<double> response) { return response.imag(); });
  angles.insert(angles.end(), {0, pi});
  for (const double angle : angles) {
    const std::complex<double> response = cut.at(angle);
    const double factor = -1 / response.real();
    if (!(factor > 1 / widest && factor < widest && std::abs(response.imag()) < -1e-4 * response.real())) continue;
    if (factor > 1) keep_least(margins.gain_up, factor);
    if (factor < 1) margins.gain_down = std::max(margins.gain_down.value_or(0), factor);
  }
}

/// Returns about the further delay, in periods, that would take a crossover to -1.
std::optional<double> add_phase_margin(const CutLoop& cut, Margins& margins) {
  std::optional<double> periods;
  for (const double angle : cut.crossings([](std::complex<double> response) { return std::abs(response) - 1; })) {
    const double lead = std::arg(-cut.at(angle));
    keep_least(margins.phase, std::abs(lead) * 180 / pi);
    keep_least(periods, (lead < 0 ? lead + 2 * pi : lead) / angle);
  }
  return periods;
}

}  // namespace

Margins margins_of(DelayedLoop& loop, const LinearController& controller, Nanoseconds period, Nanoseconds delay) {
  Margins margins;
  const std::array round{JobTimes{0, delay}};
  const Eigenvalues closed = eigenvalues(loop.over(controller, round));
  std::optional<double> periods;
  for (Index input = 0; input < controller.D.rows(); ++input) {
    LinearController without = controller;
    without.C.row(input).setZero();
    without.D.row(input).setZero();
    const CutLoop cut(closed, eigenvalues(loop.over(without, round)));
    add_gain_margins(cut, margins);
    if (const std::optional<double> found = add_phase_margin(cut, margins)) keep_least(periods, *found);
  }
  if (periods) margins.delay = std::llround(std::min(*periods * static_cast<double>(period), 1e18));

  // Part of a period is not just a phase lag to a sampled loop, so its poles decide where there are few enough.
  constexpr Nanoseconds tries = 24;
  const Nanoseconds reach = std::min(margins.delay.value_or(0) * 3 / 2 + period, most_late_periods * period);
  const auto is_stable = [&](Nanoseconds more) {
    return loop.growth(controller, std::array{JobTimes{0, delay + more}}) < 1;
  };
  for (Nanoseconds k = 1; k <= tries; ++k) {
    Nanoseconds unstable = reach * k / tries;
    if (is_stable(unstable)) continue;
    Nanoseconds stable = reach * (k - 1) / tries;
    while (unstable - stable > 1 + stable / 100'000) {
      const Nanoseconds middle = (stable + unstable) / 2;
      (is_stable(middle) ? stable : unstable) = middle;
    }
    margins.delay = stable;
    break;
  }
  return margins;
}

}  // namespace attensim
