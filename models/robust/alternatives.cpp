#include <attensim/robust/alternatives.hpp>
#include <attensim/robust/digits.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

constexpr double quick_units = 0.35;

LinearLoop anchor_within(const Specification& specification, const LoopShape& shape, double units, Effort& whole) {
  Effort effort(units * effort_unit(specification.model), whole);
  return PeriodSearch(specification, shape).anchor(effort);
}

/// Every value that it gives has been proven.
class Alternatives {
 public:
  Alternatives(const Specification& specification, const LoopShape& shape, Effort& whole)
      : wanted_(specification), shape_(shape), whole_(whole) {}

  std::optional<double> least_gain() {
    Specification changed = wanted_;
    changed.gain = Specification::open;
    const Anchored loose = find(changed);
    if (!loose.holds()) return std::nullopt;
    const double reached = std::max(loose.loop.bound.gain, wanted_.gain);
    for (const double room : {1.02, 1.25}) {
      changed.gain = round_up(room * reached, 2);
      if (changed.gain < loose.specification.gain && find(changed).holds()) return changed.gain;
    }
    return loose.specification.gain > wanted_.gain ? std::optional(loose.specification.gain) : std::nullopt;
  }

  std::optional<double> least_beta() {
    Specification changed = wanted_;
    changed.beta = Specification::open;
    const Anchored loose = find(changed);
    if (!loose.holds() || loose.loop.input_size() <= wanted_.beta) return std::nullopt;
    const auto change = [](Specification& specification, double beta) { specification.beta = beta; };
    return bisect(round_up(1.1 * loose.loop.input_size(), 2), wanted_.beta, change);
  }

  std::optional<double> best_rate() {
    return bisect(round_down(wanted_.rate / 30, 2), wanted_.rate,
                  [](Specification& specification, double rate) { specification.rate = rate; });
  }

  /// Where the uncertainty as it is stated counts as `stated`.
  std::optional<double> largest_uncertainty(double stated) {
    const auto change = [&](Specification& specification, double size) {
      specification.error = {wanted_.error.A * (size / stated), wanted_.error.B * (size / stated)};
    };
    if (!holds_with(0, change)) return std::nullopt;
    return bisect(round_down(stated / 30, 1), stated, change).value_or(0);
  }

 private:
  using Change = std::function<void(Specification&, double)>;

  Anchored find(const Specification& specification) {
    return whole_.is_spent() ? Anchored{specification} : find_anchor(specification, shape_, quick_units, whole_);
  }

  bool holds_with(double value, const Change& change) {
    Specification changed = wanted_;
    change(changed, value);
    return find(changed).holds();
  }

  /// The value nearest to `failing` that holds, as far as `furthest`.
  std::optional<double> bisect(double furthest, double failing, const Change& change) {
    constexpr int halvings = 4;
    std::optional<double> found;
    for (int step = 0; step < halvings; ++step) {
      const double middle = round_down(std::sqrt(found.value_or(furthest) * failing), 2);
      if (holds_with(middle, change)) {
        found = middle;
      } else {
        failing = middle;
      }
    }
    return found || !holds_with(furthest, change) ? found : furthest;
  }

  const Specification& wanted_;
  const LoopShape& shape_;
  Effort& whole_;
};

}  // namespace

Anchored find_anchor(Specification specification, const LoopShape& shape, double units, Effort& whole) {
  constexpr double most_gain = 1e9;
  if (std::isfinite(specification.gain)) return {specification, anchor_within(specification, shape, units, whole)};
  Specification unsaturated = specification;
  if (specification.start_size > 0)
    unsaturated.beta = std::min(specification.beta, specification.saturation.maxCoeff() / specification.start_size);
  Effort effort(std::min(units, 0.6) * effort_unit(specification.model), whole);
  const double least = PeriodSearch(unsaturated, shape).least_gain(effort);

  specification.gain = round_up(std::min(2 * least, most_gain), 2);
  Anchored first{specification, anchor_within(specification, shape, units, whole)};
  if (first.holds() || !(8 * least < most_gain) || whole.is_spent()) return first;
  const double proven = first.loop.bound.gain;
  specification.gain = round_up(proven > specification.gain && std::isfinite(proven) ? 1.25 * proven : 8 * least, 2);
  const Anchored looser{specification, anchor_within(specification, shape, units / 2, whole)};
  return looser.holds() ? looser : first;
}

std::vector<std::string> alternatives(const Specification& specification, const LoopShape& shape,
                                      const Uncertainty& uncertainty, Effort& whole) {
  Alternatives search(specification, shape, whole);
  std::vector<std::string> found;
  const auto offer = [&](std::string_view what, const std::string& value) {
    found.push_back(fmt::format("With all else as it is, the {} that was proven is {}.", what, value));
  };
  const std::optional<double> share = common_share(uncertainty);
  if (const auto size = specification.is_exact() ? std::nullopt : search.largest_uncertainty(share.value_or(1)))
    offer("largest 'uncertainty'", share ? percent(*size) : fmt::format("{} times the one stated", *size));
  if (const auto gain = std::isfinite(specification.gain) ? search.least_gain() : std::nullopt)
    offer("least 'gain'", fmt::format("{}", *gain));
  if (const auto rate = search.best_rate()) offer("best 'alpha'", fmt::format("{}", *rate));
  if (const auto beta = std::isfinite(specification.beta) ? search.least_beta() : std::nullopt)
    offer("least 'beta'", fmt::format("{}", *beta));
  return found;
}

}  // namespace attensim
