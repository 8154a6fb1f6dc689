#include <attensim/servo/evolution.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace attensim {

Evolution::Evolution(Vector start, double step, std::uint64_t seed)
    : mean_(std::move(start)),
      step_(step),
      shape_(Matrix::Identity(mean_.size(), mean_.size())),
      path_(Vector::Zero(mean_.size())),
      weights_(4 + static_cast<Index>(3 * std::log(static_cast<double>(mean_.size())))),
      random_(seed, "evolution") {
  for (Index k = 0; k < weights_.size(); ++k)
    weights_[k] = std::log((static_cast<double>(weights_.size()) + 0.5) / static_cast<double>(k + 1));
  weights_ /= weights_.sum();
}

Evolution::Candidate Evolution::advance(const Objective& objective) {
  struct Child {
    Vector draw;
    Vector direction;
    double value;
  };
  const Index parents = weights_.size();
  std::vector<Child> best;
  for (Index k = 0; k < 2 * parents; ++k) {
    Child child{Vector(mean_.size()), {}, 0};
    for (double& entry : child.draw) entry = random_.normal();
    child.direction = shape_ * child.draw;
    child.value = objective(mean_ + step_ * child.direction, k < parents ? HUGE_VAL : best[parents - 1].value);
    const auto place = std::ranges::upper_bound(best, child.value, {}, &Child::value);
    best.insert(place, std::move(child));
  }
  Candidate winner{mean_ + step_ * best.front().direction, best.front().value};

  const auto size = static_cast<double>(mean_.size());
  const double effective = 1 / weights_.squaredNorm();
  const double path_rate = (effective + 2) / (effective + size + 5);
  // Twice the usual rates: the search is short, and its valleys are narrow.
  const double path_weight = 4 / ((size + 1.3) * (size + 1.3) + effective);
  const double parent_weight =
      std::min(0.5, 4 * (effective - 2 + 1 / effective) / ((size + 2) * (size + 2) + effective));
  Matrix next = (1 - (path_weight + parent_weight) / 2) * shape_;
  path_ *= 1 - path_rate;
  for (Index k = 0; k < parents; ++k) {
    mean_ += step_ * weights_[k] * best[k].direction;
    path_ += std::sqrt(effective * path_rate * (2 - path_rate)) * weights_[k] * best[k].draw;
    next += parent_weight / 2 * weights_[k] * best[k].direction.lazyProduct(best[k].draw.transpose());
  }
  next += path_weight / 2 * Vector(shape_ * path_).lazyProduct(path_.transpose());
  shape_ = std::move(next);
  step_ = std::min(step_ * std::exp(path_rate / 2 * std::min(path_.squaredNorm() / size - 1, 2.0)), 3.0);
  return winner;
}

}  // namespace attensim
