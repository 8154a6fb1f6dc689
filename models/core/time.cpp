#include <attensim/core/time.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace attensim {

Nanoseconds time_for(double count, double per_second) {
  return static_cast<Nanoseconds>(std::min(std::ceil(count * 1e9 / per_second), static_cast<double>(never)));
}

std::string format_time(Nanoseconds time) {
  struct Unit {
    Nanoseconds size;
    int digits;
    const char* name;
  };
  if (time < 0) return "-" + format_time(-time);
  for (const Unit unit : {Unit{second, 9, "s"}, Unit{millisecond, 6, "ms"}, Unit{microsecond, 3, "us"}}) {
    if (time < unit.size && time != 0) continue;
    std::string number = fmt::format("{}.{:0{}}", time / unit.size, time % unit.size, unit.digits);
    number.erase(number.find_last_not_of('0') + 1);
    if (number.back() == '.') number.pop_back();
    return number + " " + unit.name;
  }
  return fmt::format("{} ns", time);
}

}  // namespace attensim
