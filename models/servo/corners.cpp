#include <attensim/core/random.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/servo/corners.hpp>

#include <fmt/format.h>

namespace attensim {

Corners::Corners(const LawConfig& law)
    : set_{joined(law.model), joined(error_bounds(law.model, law.uncertainty.value_or(Uncertainty{})))},
      share_(common_share(law.uncertainty.value_or(Uncertainty{}))) {
  for (Index entry = 0; entry < set_.radius.size(); ++entry) {
    if (set_.radius(entry) > 0) entries_.push_back(entry);
  }
}

LinearSystem Corners::plant(const Vector& place) const {
  Matrix both = set_.centre;
  for (Index k = 0; k < parameters(); ++k) both(entries_[k]) += place[k] * set_.radius(entries_[k]);
  return {both.leftCols(both.rows()), both.rightCols(both.cols() - both.rows())};
}

std::vector<Vector> Corners::corners(std::size_t most) const {
  if (entries_.empty()) return {};
  const bool are_all = are_at_most(most);
  std::vector<Vector> places(are_all ? std::size_t{1} << entries_.size() : most, Vector(parameters()));
  RandomStream random(1, "corners");
  for (std::size_t index = 0; index < places.size(); ++index) {
    for (Index k = 0; k < parameters(); ++k)
      places[index][k] = ((are_all ? index >> k : random.bits()) & 1U) != 0 ? 1 : -1;
  }
  return places;
}

std::vector<Vector> Corners::inside(std::size_t count) const {
  std::vector<Vector> places(count, Vector(parameters()));
  RandomStream random(1, "inside");
  for (Vector& place : places) {
    for (double& entry : place) entry = 2 * random.uniform() - 1;
  }
  return places;
}

std::string Corners::described(std::size_t corners) const {
  return fmt::format("{}{} {}corners of {}", are_at_most(corners) ? "all " : "", corners,
                     are_at_most(corners) ? "" : "of the ", share_ ? percent(*share_) : "the stated uncertainty");
}

std::optional<double> least_unstable_share(LawConfig law, const std::function<bool(const LinearSystem&)>& is_stable) {
  const std::size_t most_corners = law.model.states() <= 16 ? 32 : 4;
  const auto holds = [&](double share) {
    law.uncertainty = each_entry_within(share);
    const Corners corners(law);
    const auto is_stable_at = [&](const Vector& place) { return is_stable(corners.plant(place)); };
    return share == 0 ? is_stable(law.model) : std::ranges::all_of(corners.corners(most_corners), is_stable_at);
  };
  const auto* found = std::ranges::partition_point(tried_shares, holds);
  return found == tried_shares.end() ? std::nullopt : std::optional(*found);
}

}  // namespace attensim
