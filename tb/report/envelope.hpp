#pragma once

#include <attensim/core/time.hpp>
#include <attensim/io/json.hpp>

#include <vector>

namespace attensim {

/// Cuts a run into a fixed number of equal slices, so that what a page keeps does not grow with the run.
class Slices {
 public:
  Slices(Nanoseconds duration, std::size_t count)
      : count_(count), width_(duration / static_cast<Nanoseconds>(count) + 1) {}

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] Nanoseconds width() const { return width_; }
  [[nodiscard]] std::size_t index(Nanoseconds time) const { return static_cast<std::size_t>(time / width_); }

 private:
  std::size_t count_;
  Nanoseconds width_;
};

/// A signal, thinned to the lowest and the highest point of each slice, so that every peak survives.
class Envelope {
 public:
  /// A held signal also keeps the last point of each slice, as that is the level until the next.
  Envelope(Slices slices, bool held) : slices_(slices), held_(held) {}

  /// In order of time.
  void add(Nanoseconds time, double value);
  /// Seconds and values in turn.
  Json finish();

 private:
  struct Point {
    Nanoseconds time;
    double value;
  };

  void close_slice();

  Slices slices_;
  bool held_;
  Nanoseconds slice_end_ = -1;
  Point low_{};
  Point high_{};
  Point last_{};
  std::vector<Point> kept_;
};

/// With few digits, which is what keeps a page small.
double to_digits(double value, int digits);

}  // namespace attensim
