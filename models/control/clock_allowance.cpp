#include <attensim/control/clock_allowance.hpp>
#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>

#include <cmath>

namespace attensim {

ClockAllowance::ClockAllowance(const DecayLaw& law, const ClockError& clocks) : law_(law), clocks_(clocks) {
  const std::optional<Matrix> x_from_faces = clocks.any() ? left_inverse(law.P) : std::nullopt;
  if (!x_from_faces) return;  // a P without one has no certificate either
  extent_ = norm_inf(*x_from_faces);
  const double input = (law.traits.solves_programs ? law.beta : norm_inf(law.K)) * extent_;
  speed_ = norm_inf(Matrix(Matrix(law.P * law.model.A) * *x_from_faces)) + law.rate();
  push_ = norm_inf(Matrix(law.P * law.model.B)) * input;
  // The input before was chosen when the envelope was higher.
  const double held =
      input * std::exp(law.rate() * to_seconds(law.intervals.back() + clocks.in_hold(law.intervals.back())));
  impulse_ = to_seconds(clocks.skew) * (input + held);
}

double ClockAllowance::overrun(Nanoseconds interval) const {
  const double excess = to_seconds(clocks_.in_hold(interval));
  return excess * (speed_ + push_) * std::exp(speed_ * excess);
}

double ClockAllowance::over(Nanoseconds interval) const {
  if (!clocks_.any()) return 0;
  const LinearSystem& model = law_.model;
  const double late = to_seconds(clocks_.skew + clocks_.in_hold(interval));
  const Matrix faces = law_.P * discretise(model, to_seconds(interval)).F;
  const Matrix turned = exponential(model.A.cwiseAbs() * late) * model.B.cwiseAbs() - model.B.cwiseAbs();
  const double by_switch = norm_inf(Matrix(faces * model.B)) + norm_inf(Matrix(faces.cwiseAbs() * turned));
  return (by_switch * impulse_ + overrun(interval)) * std::exp(law_.rate() * late);
}

}  // namespace attensim
