#include <attensim/control/discretise.hpp>
#include <attensim/robust/effort.hpp>
#include <attensim/robust/uncertain_hold.hpp>

#include <algorithm>

namespace attensim {
namespace {

/// d(x, u)/dt, with the rate added.
UncertainMatrix generator_of(const PlantSet& plants, double rate) {
  // Past this many multiplications a product, the entries are bounded together, which is quick and proves less.
  constexpr double most_work = 2e6;
  const Index size = plants.centre.cols();
  Matrix value = Matrix::Zero(size, size);
  Matrix bounds = value;
  value.topRows(plants.centre.rows()) = plants.centre;
  bounds.topRows(plants.centre.rows()) = plants.radius;
  value.diagonal().array() += rate;
  return UncertainMatrix::within(value, bounds, static_cast<Index>(most_work / product_work(size)));
}

/// Bounds |exp(M s) - I| for |s| up to the span.
Matrix blur_of(const UncertainMatrix& generator, Nanoseconds span) {
  if (span == 0) return {};
  const Matrix scaled = generator.magnitude() * to_seconds(span);
  return scaled * exponential(scaled);
}

}  // namespace

UncertainHold::UncertainHold(const Specification& specification, Nanoseconds interval, const PlantSet& plants,
                             Effort& effort)
    : UncertainHold(specification, interval, generator_of(plants, specification.rate), effort) {}

UncertainHold::UncertainHold(const Specification& specification, Nanoseconds interval, const UncertainMatrix& generator,
                             Effort& effort)
    : states_(specification.states()),
      seconds_(to_seconds(interval)),
      rounding_(specification.rounding),
      delay_weight_(std::exp(specification.rate * to_seconds(specification.delay))),
      prediction_(discretise(specification.model, to_seconds(specification.delay)).joined()),
      switch_blur_(blur_of(generator, specification.clocks.skew)),
      // Twice, as the envelope must fall for the longest hold even if this was the shortest.
      end_blur_(blur_of(generator, 2 * specification.clocks.in_hold(interval))),
      acting_(generator, to_seconds(interval - specification.delay), effort) {
  if (specification.delay > 0) waiting_.emplace(generator, to_seconds(specification.delay), effort);
}

UncertainMatrix UncertainHold::switch_to(const Matrix& input, const Matrix& error) const {
  UncertainMatrix state(Matrix::Identity(prediction_.cols(), input.cols()), parameters());
  if (waiting_) state = waiting_->whole() * state;
  UncertainMatrix applied(delay_weight_ * input, parameters());
  applied.rest = delay_weight_ * error;
  UncertainMatrix switched = UncertainMatrix::stacked({state.top(states_), applied});
  if (switch_blur_.size() == 0) return switched;
  // Off by s, the state has moved for s under one input and back under the other. It may be anywhere on that way.
  const Matrix there = switch_blur_.topRows(states_) * state.magnitude();
  Matrix turned = switched.magnitude();
  turned.topRows(states_) += there;
  switched.rest.topRows(states_) += there + switch_blur_.topRows(states_) * turned;
  return switched;
}

UncertainMatrix UncertainHold::step(const UncertainMatrix& switched) const {
  UncertainMatrix next = acting_.whole() * switched;
  if (end_blur_.size() > 0) next.rest += end_blur_ * next.magnitude();
  return next;
}

UncertainMatrix UncertainHold::switch_to_gain(const Matrix& W) const {
  return switch_to(W * prediction_, rounding_ * (Matrix(W.cwiseAbs()) * Matrix(prediction_.cwiseAbs())));
}

Index UncertainHold::most_cells() const {
  constexpr double most_work = 5e7;
  const double cell_work = static_cast<double>(parameters() + 3) * product_work(prediction_.cols());
  return static_cast<Index>(std::clamp(most_work / cell_work, 64.0, parameters() > 0 ? 400.0 : 1000.0));
}

UncertainMatrix UncertainHold::while_acting(const UncertainMatrix& switched, const Vector& sizes,
                                            double tolerance) const {
  return acting_.cover(switched, states_, sizes, tolerance, most_cells());
}

UncertainMatrix UncertainHold::while_waiting(const Vector& sizes, double tolerance) const {
  const UncertainMatrix start(Matrix::Identity(prediction_.cols(), prediction_.cols()), parameters());
  return waiting_ ? waiting_->cover(start, states_, sizes, tolerance, most_cells()) : start.top(states_);
}

}  // namespace attensim
