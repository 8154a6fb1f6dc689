#include <attensim/robust/digits.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace attensim {
namespace {

/// A power of ten is exact only above 1, so small values are divided by one and not multiplied.
double round_with(double value, int digits, double (*to_whole)(double)) {
  const double exponent = std::floor(std::log10(value)) + 1 - digits;
  const double power = std::pow(10, std::abs(exponent));
  return exponent < 0 ? to_whole(value * power) / power : to_whole(value / power) * power;
}

}  // namespace

Nanoseconds round_interval(double seconds) {
  constexpr double longest = 36'000;
  const auto time = static_cast<Nanoseconds>(std::min(seconds, longest) * 1e9 * (1 + 1e-12));
  Nanoseconds unit = 1;
  while (time / unit >= 1000) unit *= 10;
  return std::max<Nanoseconds>(time / unit * unit, 1);
}

std::string seconds_text(double seconds) {
  if (!std::isfinite(seconds)) return "never";
  if (seconds >= 999.5) return fmt::format("{:.0f} s", seconds);
  return seconds < 0.9995 ? fmt::format("{:.3g} ms", 1e3 * seconds) : fmt::format("{:.3g} s", seconds);
}

std::string percent(double share, int digits) { return fmt::format("{:.{}g}%", 100 * share, digits); }

double round_up(double value, int digits) {
  return round_with(value, digits, [](double scaled) { return std::ceil(scaled); });
}

double round_down(double value, int digits) {
  return round_with(value, digits, [](double scaled) { return std::floor(scaled + 1e-9); });
}

}  // namespace attensim
