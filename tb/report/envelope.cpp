#include <attensim/report/envelope.hpp>

#include <algorithm>
#include <array>
#include <charconv>

namespace attensim {

double to_digits(double value, int digits) {
  std::array<char, 32> text{};
  const char* end = std::to_chars(text.begin(), text.end(), value, std::chars_format::scientific, digits - 1).ptr;
  std::from_chars(text.begin(), end, value);
  return value;
}

void Envelope::add(Nanoseconds time, double value) {
  if (time >= slice_end_) {
    close_slice();
    slice_end_ = static_cast<Nanoseconds>(slices_.index(time) + 1) * slices_.width();
    low_ = high_ = {time, value};
  }
  last_ = {time, value};
  if (value < low_.value) low_ = last_;
  if (value > high_.value) high_ = last_;
}

void Envelope::close_slice() {
  if (slice_end_ < 0) return;
  const bool rising = low_.time <= high_.time;
  for (const Point& point : {rising ? low_ : high_, rising ? high_ : low_, held_ ? last_ : low_}) {
    if (kept_.empty() || point.time > kept_.back().time) kept_.push_back(point);
  }
}

Json Envelope::finish() {
  held_ = true;  // so that the signal runs to its end
  close_slice();
  Json points = Json::array();
  for (const Point& point : kept_) {
    points.push_back(to_digits(to_seconds(point.time), 8));
    points.push_back(to_digits(point.value, 6));
  }
  return points;
}

}  // namespace attensim
