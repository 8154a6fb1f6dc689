#pragma once

#include <optional>
#include <string>
#include <vector>

namespace attensim {

/// Curves over a few evenly spaced labels, on an axis that includes 0. Unlike a page's charts it has no time axis to
/// share.
struct LinePlot {
  struct Curve {
    std::string name;
    std::vector<std::optional<double>> values;  ///< one for each label; an empty one leaves a gap
  };

  std::string title;
  std::string across;
  std::string unit;
  std::vector<std::string> labels{};
  std::vector<Curve> curves{};

  /// A figure with an SVG, which needs no script.
  [[nodiscard]] std::string html() const;
};

}  // namespace attensim
