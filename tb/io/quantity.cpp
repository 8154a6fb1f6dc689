#include <attensim/io/quantity.hpp>
#include <attensim/io/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

namespace attensim {
namespace {

constexpr Nanoseconds longest_time = second * 86'400 * 365 * 10;

template <class Real>
struct Measure {
  Real number;
  std::string unit;
};

template <class Real>
Measure<Real> parse_measure(std::string_view text) {
  const std::string plain = plain_typography(text);
  const char* first = plain.data() + (plain.starts_with('+') && !plain.starts_with("+-") ? 1 : 0);
  const char* last = plain.data() + plain.size();
  Real number = 0;
  const auto [rest, error] = std::from_chars(first, last, number);
  const std::string lower = lowercase(plain);
  if (error == std::errc::result_out_of_range || !std::isfinite(number) || lower.ends_with(".inf") || lower == ".nan") {
    throw ValueError(fmt::format("{} is not a finite number that a double can hold", in_quotes(text)));
  }
  if (error != std::errc()) throw ValueError(fmt::format("{} is not a number", in_quotes(text)));
  if (rest != last && *rest == ',') {
    throw ValueError(
        fmt::format("{} has a comma; write a decimal point, and no separator for thousands", in_quotes(text)));
  }
  return {number, std::string(trimmed({rest, last}))};
}

double parse_rate(std::string_view text, std::initializer_list<std::string_view> units, std::string_view example) {
  const auto [number, unit] = parse_measure<long double>(text);
  const std::string lower = lowercase(unit);
  std::optional<long double> factor;
  if (lower.empty()) factor = 1;
  for (const auto& [prefix, size] : {std::pair{"", 1.0L}, {"k", 1e3L}, {"m", 1e6L}, {"g", 1e9L}}) {
    for (const std::string_view name : units) {
      if (lower == fmt::format("{}{}", prefix, name)) factor = size;
    }
  }
  if (!factor) throw ValueError(fmt::format("{} is not the right unit; write it like {}", in_quotes(unit), example));
  const long double rate = number * *factor;
  if (rate < 1 || rate > 1e12L)
    throw ValueError(fmt::format("{} is out of range; write it like {}", in_quotes(text), example));
  return static_cast<double>(rate);
}

}  // namespace

std::string plain_typography(std::string_view text) {
  std::string plain(trimmed(text));
  if (std::ranges::all_of(plain, [](unsigned char letter) { return letter < 0x80; })) return plain;
  for (const std::string_view dash : {"\u2212", "\u2013", "\u2010", "\u2011", "\u2012"})
    plain = replaced(plain, dash, "-");
  for (const std::string_view space : {"\u00a0", "\u2009", "\u202f"}) plain = replaced(plain, space, " ");
  for (const std::string_view micro : {"\u00b5", "\u03bc"}) plain = replaced(plain, micro, "u");
  return std::string(trimmed(plain));
}

double parse_real(std::string_view text) {
  const auto [number, unit] = parse_measure<double>(text);
  if (!unit.empty()) throw ValueError(fmt::format("{} is not a plain number", in_quotes(text)));
  return number;
}

std::complex<double> parse_complex(std::string_view text) {
  const auto [real, rest] =
      parse_measure<double>(replaced(replaced(replaced(plain_typography(text), " ", ""), "(", ""), ")", ""));
  if (rest.empty()) return real;
  if ((rest.front() != '+' && rest.front() != '-') || (rest.back() != 'j' && rest.back() != 'i')) {
    throw ValueError(fmt::format("{} is not a number such as -2 or -1+3j", in_quotes(text)));
  }
  const std::string imaginary = rest.substr(0, rest.size() - 1);
  return {real, parse_real(imaginary.size() == 1 ? imaginary + "1" : imaginary)};
}

std::vector<std::complex<double>> parse_complex_list(std::string_view text) {
  std::string words = plain_typography(text);
  std::ranges::replace_if(
      words, [](char letter) { return std::string_view("[],;\t\n").find(letter) != std::string_view::npos; }, ' ');
  while (words.find("  ") != std::string::npos) words = replaced(words, "  ", " ");
  // A sign between blanks joins two parts, and so does the only sign of a lone number.
  words = replaced(replaced(trimmed(words), " + ", "+"), " - ", "-");
  std::vector<std::string_view> parts = split(words, ' ');
  if (parts.size() == 2 && parts[0].find_first_of("ij") == std::string_view::npos &&
      parts[1].find_first_of("ij") != std::string_view::npos)
    parts = {words};
  std::vector<std::complex<double>> numbers(parts.size());
  std::ranges::transform(parts, numbers.begin(), parse_complex);
  return numbers;
}

std::int64_t parse_integer(std::string_view text) {
  const std::string plain = lowercase(plain_typography(text));
  const bool hexadecimal = plain.starts_with("0x");
  const char* last = plain.data() + plain.size();
  std::int64_t number = 0;
  const auto [rest, error] = std::from_chars(plain.data() + (hexadecimal ? 2 : 0), last, number, hexadecimal ? 16 : 10);
  if (error == std::errc() && rest == last) return number;
  const double real = hexadecimal ? 0.5 : parse_real(text);
  if (real != std::floor(real)) throw ValueError(fmt::format("{} is not a whole number", in_quotes(text)));
  if (std::abs(real) > 0x1p53) throw ValueError(fmt::format("{} is too large", in_quotes(text)));
  return static_cast<std::int64_t>(real);
}

std::vector<std::uint8_t> parse_hex_bytes(std::string_view text) {
  const std::string digits = replaced(text, " ", "");
  std::vector<std::uint8_t> bytes(digits.size() / 2);
  bool valid = digits.size() % 2 == 0;
  for (std::size_t i = 0; valid && i < bytes.size(); ++i) {
    const char* pair = &digits[2 * i];
    valid = std::from_chars(pair, pair + 2, bytes[i], 16).ptr == pair + 2;
  }
  if (!valid) throw ValueError(fmt::format("{} is not pairs of hexadecimal digits, such as \"00ff\"", in_quotes(text)));
  return bytes;
}

Nanoseconds parse_time(std::string_view text) {
  const auto [number, unit] = parse_measure<long double>(text);
  const std::string lower = lowercase(unit);
  std::optional<long double> nanoseconds;
  for (const auto& [name, size] : {std::pair{"", 1e9L},
                                   {"s", 1e9L},
                                   {"sec", 1e9L},
                                   {"ms", 1e6L},
                                   {"msec", 1e6L},
                                   {"us", 1e3L},
                                   {"usec", 1e3L},
                                   {"ns", 1.0L},
                                   {"min", 60e9L},
                                   {"h", 3600e9L}}) {
    if (lower == name) nanoseconds = number * size;
  }
  if (!nanoseconds)
    throw ValueError(fmt::format("{} is not a unit of time; use ns, us, ms, s, min or h", in_quotes(unit)));
  if (number < 0) throw ValueError(fmt::format("{} is negative", in_quotes(text)));
  if (number > 0 && *nanoseconds < 0.5L)
    throw ValueError(fmt::format("{} is shorter than the resolution of 1 ns", in_quotes(text)));
  if (*nanoseconds > longest_time)
    throw ValueError(fmt::format("{} is longer than the limit of 10 years", in_quotes(text)));
  return std::llround(*nanoseconds);
}

double parse_bitrate(std::string_view text) {
  if (text.ends_with("B/s") || text.ends_with("Bps")) {
    throw ValueError(fmt::format("{} could mean bytes or bits; write it like 500 kbit/s", in_quotes(text)));
  }
  return parse_rate(text, {"bit/s", "bits/s", "bit", "bps", "b/s", "baud", "bd"}, "500 kbit/s");
}

double parse_frequency(std::string_view text) { return parse_rate(text, {"hz"}, "400 MHz"); }

std::string rounded_time(Nanoseconds time) {
  Nanoseconds unit = 1;
  while (time / unit >= 10'000) unit *= 10;
  return format_time((time + unit / 2) / unit * unit);
}

std::string rounded_up(double bound) {
  std::string text = fmt::format("{:.4g}", bound);
  if (!(bound > 0) || !std::isfinite(bound) || parse_real(text) >= bound * (1 - 1e-12)) return text;
  return fmt::format("{:.4g}", parse_real(text) + std::pow(10.0, std::floor(std::log10(bound)) - 3));
}

std::string format_rate(double rate, std::string_view unit) {
  for (const auto& [prefix, size] : {std::pair{"G", 1e9}, {"M", 1e6}, {"k", 1e3}}) {
    if (std::fmod(rate, size) == 0) return fmt::format("{} {}{}", rate / size, prefix, unit);
  }
  return fmt::format("{} {}", rate, unit);
}

}  // namespace attensim
