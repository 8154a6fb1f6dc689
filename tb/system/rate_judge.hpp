#pragma once

#include <attensim/system/disturbances.hpp>
#include <attensim/system/findings.hpp>

namespace attensim {

/// Measures how fast V falls where that can be seen: in holds that no kick hit, and well above the noise.
class RateJudge {
 public:
  /// V may rise by the factor `swing` and still keep its rate.
  RateJudge(double guaranteed_rate, double swing) : guaranteed_rate_(guaranteed_rate), swing_(swing) {}

  void add(const Passage& passage);
  /// A hold that ran its length. It is used only if no execution follows that the rate could be measured to.
  void add_fallback(Nanoseconds span, double before, double after);

  /// Empty if there was nothing to measure.
  [[nodiscard]] std::optional<double> rate() const;
  /// `hindrances` names what the scenario has that can slow the loop, and may be empty.
  void report(Findings& findings, const std::string& hindrances) const;

 private:
  /// Holds that follow each other.
  struct Stretch {
    Nanoseconds from;
    Nanoseconds to;
    double before;
    double after;
  };
  struct Fall {
    double nepers = 0;
    Nanoseconds span = 0;
  };

  [[nodiscard]] Fall total() const;
  [[nodiscard]] bool is_surely_below(double wanted) const;

  double guaranteed_rate_;
  double swing_;
  int stretches_ = 0;
  Fall earlier_;
  std::optional<Stretch> latest_;
  std::optional<Stretch> fallback_;
  double noise_variance_ = 0;  ///< of the fall
};

}  // namespace attensim
