#pragma once

#include <attensim/core/time.hpp>

#include <complex>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

// Numbers and their units, as people type them.
namespace attensim {

/// Says what is wrong with a value, for a caller that knows where it stands.
class ValueError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Undoes what word processors and PDF files do to numbers and units.
std::string plain_typography(std::string_view text);

/// Finite, or it throws.
double parse_real(std::string_view text);
/// Such as -2 or -1+3j.
std::complex<double> parse_complex(std::string_view text);
/// One, or several as MATLAB and Python print them.
std::vector<std::complex<double>> parse_complex_list(std::string_view text);
/// Decimal, or hexadecimal after 0x.
std::int64_t parse_integer(std::string_view text);

/// Pairs of hexadecimal digits, which blanks may part.
std::vector<std::uint8_t> parse_hex_bytes(std::string_view text);

/// A bare number is in seconds. The result is rounded to a whole nanosecond, and is not negative.
Nanoseconds parse_time(std::string_view text);
double parse_bitrate(std::string_view text);
double parse_frequency(std::string_view text);

/// To four digits, for reading.
std::string rounded_time(Nanoseconds time);

/// To four digits, and never below the value: for a bound that is promised.
std::string rounded_up(double bound);

/// Exact, with the largest prefix that keeps it so: "500 kbit/s".
std::string format_rate(double rate, std::string_view unit);

}  // namespace attensim
