#pragma once

#include <attensim/design/system_design.hpp>
#include <attensim/report/page.hpp>

namespace attensim {

/// What a loop's own law is asked to meet, or else is proven to, and so what its rivals must.
struct SharedSpecification {
  SharedSpecification(const SystemDesign& design, std::size_t loop);

  /// "rate 2 1/s, gain 5, beta 6 and uncertainty 5%"
  [[nodiscard]] std::string text() const;

  double rate;
  double gain;  ///< 0 if it is open
  double beta;
  Uncertainty uncertainty;
};

/// MAC under `method: sampled`, and so also the periodic law beneath it, at one gain and one uncertainty.
struct AttentionPoint {
  LawConfig law;
  DesignGoals goals;
  bool varies_gain;
  std::optional<double> period{};  ///< in seconds; empty where nothing is proven
  std::optional<double> mean_interval{};

  DesignedLaw design(DesignStore& store) const;
  void measure(DesignStore& store);
};

/// How much attention a loop needs as its gain, and as its uncertainty, is varied.
struct AttentionCurves {
  std::string loop;
  double own_gain = 0;
  std::vector<AttentionPoint> points{};

  /// What MAC gains at the loop's own specification.
  [[nodiscard]] std::string conclusion() const;
  void add_to(Page& page) const;
};

/// For the first few loops. One has no points if its gain is open, or its plant is too large.
std::vector<AttentionCurves> plan_curves(const SystemDesign& design);
std::string attention_csv(const std::vector<AttentionCurves>& curves);

}  // namespace attensim
