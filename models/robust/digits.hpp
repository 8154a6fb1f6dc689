#pragma once

#include <attensim/core/time.hpp>

// A design chooses numbers that a user can read and type again.
namespace attensim {

/// The nearest time below with three digits, from a nanosecond to ten hours.
Nanoseconds round_interval(double seconds);

/// "5%"
std::string percent(double share, int digits = 6);

/// To three digits: "1.27 s", "35 ms", or "never" for infinity.
std::string seconds_text(double seconds);

/// For a positive value, to so many digits.
double round_up(double value, int digits);
double round_down(double value, int digits);

}  // namespace attensim
