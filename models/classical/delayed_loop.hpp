#pragma once

#include <attensim/servo/rehearsal.hpp>

#include <span>

namespace attensim {

/// Once a period: u = C z + D y, and then z = A z + B y.
struct LinearController {
  Matrix A;
  Matrix B;
  Matrix C;
  Matrix D;
};

/// When one job reads and writes, after it is due. It reads within its period.
struct JobTimes {
  Nanoseconds read;
  Nanoseconds write;
};

/// A plant under a periodic linear controller, whose inputs may come any number of periods late.
class DelayedLoop {
 public:
  DelayedLoop(LinearSystem plant, Matrix C, Nanoseconds period)
      : plant_(std::move(plant)), C_(std::move(C)), period_(period) {}

  /// The map of (x, z, the inputs of earlier jobs) over one round of these times, which repeat.
  Matrix over(const LinearController& controller, std::span<const JobTimes> round);

  /// The factor by which its fastest mode grows in a period. It is infinite where that overflows.
  double growth(const LinearController& controller, std::span<const JobTimes> round);

 private:
  Understudy plant_;
  Matrix C_;
  Nanoseconds period_;
};

}  // namespace attensim
