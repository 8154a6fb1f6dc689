#pragma once

#include <attensim/control/linear_system.hpp>

#include <functional>

namespace attensim {

/// A budget of multiplications. Work is counted and not timed, so that a search finds the same on every machine.
class Effort {
 public:
  explicit Effort(double limit, std::function<void(double share)> on_progress = {})
      : limit_(limit), on_progress_(std::move(on_progress)) {}
  /// A part of a larger task. Its limit is its own, whatever that task has left.
  Effort(double limit, Effort& whole) : limit_(limit), whole_(&whole) {}

  void spend(double work) {
    for (Effort* effort = this; effort != nullptr; effort = effort->whole_) {
      effort->spent_ += work;
      if (effort->on_progress_) effort->on_progress_(std::min(effort->share_spent(), 1.0));
    }
  }
  [[nodiscard]] double left() const { return std::max(limit_ - spent_, 0.0); }
  [[nodiscard]] double share_spent() const { return spent_ / limit_; }
  [[nodiscard]] bool is_spent() const { return spent_ >= limit_; }

 private:
  double limit_;
  double spent_ = 0;
  Effort* whole_ = nullptr;
  std::function<void(double)> on_progress_;
};

/// What budgets are stated in. It is about half a second's work, or some seconds' for a large plant.
inline double effort_unit(const LinearSystem& model) { return model.states() <= 12 ? 1e9 : 4.5e9; }

/// The work of a product of two square matrices, with what it takes to start one.
inline double product_work(Index size) { return static_cast<double>(size * size * size) + 300; }

}  // namespace attensim
