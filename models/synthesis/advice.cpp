#include <attensim/control/law_traits.hpp>
#include <attensim/synthesis/feedback_gain.hpp>
#include <attensim/synthesis/ladders.hpp>
#include <attensim/synthesis/proofs.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

std::complex<double> slowest(const Eigenvalues& modes) {
  return std::ranges::max(modes, {}, [](std::complex<double> mode) { return mode.real(); });
}

}  // namespace

std::string mode_text(std::complex<double> mode) {
  return mode.imag() == 0 ? fmt::format("{:.6g}", mode.real())
                          : fmt::format("{:.6g} +- {:.6g}j", mode.real(), std::abs(mode.imag()));
}

std::optional<std::string> advise_on_plant(const LinearSystem& model, double rate) {
  const Eigenvalues fixed = uncontrollable_modes(model);
  if (fixed.empty() || -slowest(fixed).real() > rate) return std::nullopt;
  const std::complex<double> mode = slowest(fixed);
  if (mode.real() >= 0) {
    return fmt::format(
        "The plant cannot be stabilised: its mode at {} is uncontrollable, as no input moves it. Check A and B, or add "
        "an actuator.",
        mode_text(mode));
  }
  return fmt::format(
      "The plant's mode at {} is uncontrollable, and no faster than the rate of {:.6g} 1/s. The best rate within reach "
      "is just under {:.6g} 1/s.",
      mode_text(mode), rate, -mode.real());
}

std::optional<std::string> advise_on_gain(const LawConfig& law, double rate) {
  const std::complex<double> mode = slowest(eigenvalues(law.model.A + law.model.B * law.K));
  if (-mode.real() > rate) return std::nullopt;
  if (mode.real() < 0) {
    return fmt::format(
        "K is too slow: A + B K has a mode at {}, so it reaches a rate just under {:.6g} 1/s, not {:.6g}. Lower the "
        "rate, or leave out K and poles to have it designed.",
        mode_text(mode), -mode.real(), rate);
  }
  const bool opposite_works = spectral_abscissa(law.model.A - law.model.B * law.K) < 0;
  return fmt::format(
      "K does not stabilise the plant: A + B K has a mode at {}. {}", mode_text(mode),
      opposite_works ? "But -K does: here u = +K x, while MATLAB's lqr and place give K for u = -K x. Change its sign."
                     : "Leave K out to have it designed.");
}

namespace {

/// Only the poles of the sampled loop say what a held gain does.
std::string advise_on_sampled_loop(const DecayLaw& law, double rate) {
  const Nanoseconds period = law.intervals.front();
  const Hold hold = discretise(law.model, to_seconds(period));
  const double radius = spectral_radius(hold.F + hold.G * law.K);
  const double reached = -std::log(radius) / to_seconds(period);
  const std::string held = fmt::format("Held for {}, u = K x has a pole of size {:.6g}", format_time(period), radius);
  if (reached > rate) {
    return fmt::format(
        "{}, so it keeps rates up to {:.6g} 1/s in the long run, but not in this V at every step. If P "
        "is given, leave it out.",
        held, reached);
  }
  return radius < 1 ? fmt::format("{}, so it reaches a rate just under {:.6g} 1/s, not {:.6g}.", held, reached, rate)
                    : held + ", so the loop is not stable.";
}

/// The largest value between the two that passes, to within a few percent. `low` must pass.
template <class Passes>
double bisect_geometrically(double low, double high, Passes passes) {
  while (high > 1.02 * low) {
    const double middle = std::sqrt(low * high);
    (passes(middle) ? low : high) = middle;
  }
  return low;
}

std::optional<std::string> advise_on_intervals(const DecayLaw& law, const VBall& ball, double rate) {
  const auto proves = [&](double at_rate, std::span<const Nanoseconds> intervals) {
    return find_witness(law, ball, at_rate, intervals, full_effort(law)).surplus >= 0;
  };
  if (law.is_anytime() && proves(rate / 64, law.intervals)) {
    const double lowest =
        bisect_geometrically(rate / 64, rate, [&](double trial) { return proves(trial, law.intervals); });
    return fmt::format("With these intervals, the highest lowest rate that can be certified is about {:.3g} 1/s.",
                       lowest);
  }
  const Nanoseconds failed = mandatory_intervals(law).back();
  for (const Nanoseconds interval : round_intervals(failed - 1)) {
    if (interval < failed / 10'000) break;
    if (!proves(rate, {&interval, 1})) continue;
    // In whole fiftieths of the round value, so that the answer is easy to type.
    const Nanoseconds unit = interval / 50;
    const auto whole = [&](double value) { return static_cast<Nanoseconds>(value) / unit * unit; };
    const Nanoseconds longest =
        whole(bisect_geometrically(static_cast<double>(interval), static_cast<double>(std::min(2 * interval, failed)),
                                   [&](double trial) { return proves(rate, std::array{whole(trial)}); }));
    return fmt::format("The longest first interval that can be certified is about {}.", format_time(longest));
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::string> advise(const DecayLaw& law, const VBall& ball) {
  const double rate = law.rate();
  if (const auto plant = advise_on_plant(law.model, rate)) return {*plant};
  std::vector<std::string> advice;
  const std::optional<std::string> gain = advise_on_gain(law, rate);
  if (law.has_fixed_period()) {
    advice.push_back(advise_on_sampled_loop(law, rate) + (gain ? " For a very short period, " + *gain : ""));
  } else if (gain) {
    advice.push_back(*gain);
  }
  if (input_gain(law) * (1 + 1e-14) < norm_inf(law.K)) {
    advice.push_back(fmt::format("beta = {:.6g} is below the norm of K, {:.6g}; a larger beta may help.", law.beta,
                                 norm_inf(law.K)));
  }
  if (const auto intervals = advise_on_intervals(law, ball, rate)) advice.push_back(*intervals);
  if (advice.empty()) {
    advice.emplace_back(
        "No interval can be certified with this P. If P or K is given, leave it out. Otherwise the plant has a mode "
        "that is barely damped or barely controllable: lower alpha, or give weights or poles.");
  }
  return advice;
}

}  // namespace attensim
