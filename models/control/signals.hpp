#pragma once

#include <attensim/control/linear_system.hpp>
#include <attensim/core/time.hpp>

#include <algorithm>
#include <string>
#include <vector>

// What a plant's signals are called, and what happens to them in the course of a run.
namespace attensim {

/// An empty list stands for x1.., u1.. or y1...
struct SignalNames {
  std::vector<std::string> states{};
  std::vector<std::string> inputs{};
  std::vector<std::string> outputs{};

  [[nodiscard]] std::string state(Index index) const { return named(states, 'x', index); }
  [[nodiscard]] std::string input(Index index) const { return named(inputs, 'u', index); }
  [[nodiscard]] std::string output(Index index) const { return named(outputs, 'y', index); }

 private:
  static std::string named(const std::vector<std::string>& names, char symbol, Index index) {
    return names.empty() ? symbol + std::to_string(index + 1) : names.at(index);
  }
};

struct Kick {
  Nanoseconds at;
  Vector dx;
};

/// It is added to the input from then on.
struct Load {
  Nanoseconds at;
  Vector du;
};

struct SetPoint {
  Nanoseconds at;
  Vector value;  ///< an entry for each output
};

/// Where outputs should be. It is `rest` before the first set-point, and for the outputs that it does not list.
struct Reference {
  std::vector<Index> outputs{};        ///< rising
  std::vector<SetPoint> set_points{};  ///< in order of time
  Vector rest{};                       ///< empty for zero

  /// How many set-points have come by then.
  [[nodiscard]] std::size_t count_at(Nanoseconds time) const {
    return std::ranges::upper_bound(set_points, time, {}, &SetPoint::at) - set_points.begin();
  }
  /// `value` must have an entry for each output.
  void read(Nanoseconds time, Vector& value) const {
    const std::size_t count = count_at(time);
    if (count > 0 || rest.size() > 0) {
      value = count > 0 ? set_points[count - 1].value : rest;
    } else {
      value.setZero();
    }
  }
  [[nodiscard]] Nanoseconds next_after(Nanoseconds time) const {
    const std::size_t count = count_at(time);
    return count < set_points.size() ? set_points[count].at : never;
  }
};

}  // namespace attensim
