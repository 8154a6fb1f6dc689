#pragma once

#include <attensim/control/law_config.hpp>
#include <attensim/robust/specification.hpp>

#include <array>
#include <functional>

namespace attensim {

/// The errors at which a margin is looked for.
inline constexpr std::array tried_shares{0.0,   0.001, 0.002, 0.005, 0.01, 0.015, 0.02, 0.025, 0.03,
                                         0.035, 0.04,  0.045, 0.049, 0.06, 0.07,  0.08, 0.1,   0.12,
                                         0.15,  0.2,   0.25,  0.3,   0.4,  0.5,   0.7,  1.0};

/// The plants of a law's uncertainty, each as a number from -1 to 1 for each uncertain entry.
class Corners {
 public:
  explicit Corners(const LawConfig& law);

  [[nodiscard]] Index parameters() const { return std::ssize(entries_); }
  [[nodiscard]] LinearSystem plant(const Vector& place) const;

  /// Every corner if there are no more than `most`, and otherwise so many at random.
  [[nodiscard]] std::vector<Vector> corners(std::size_t most) const;
  /// At random, and not on the boundary.
  [[nodiscard]] std::vector<Vector> inside(std::size_t count) const;

  /// "all 16 corners of 2%", or "50 of the corners of the stated uncertainty".
  [[nodiscard]] std::string described(std::size_t corners) const;

 private:
  [[nodiscard]] bool are_at_most(std::size_t most) const {
    return entries_.size() < 30 && 1U << entries_.size() <= most;
  }

  PlantSet set_;
  std::optional<double> share_;
  std::vector<Index> entries_;
};

/// The least of `tried_shares` at which a corner was found that is not stable. Empty if none was.
std::optional<double> least_unstable_share(LawConfig law, const std::function<bool(const LinearSystem&)>& is_stable);

}  // namespace attensim
