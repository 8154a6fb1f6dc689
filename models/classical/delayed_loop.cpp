#include <attensim/classical/delayed_loop.hpp>
#include <attensim/control/linear_algebra.hpp>

#include <deque>
#include <utility>

namespace attensim {

Matrix DelayedLoop::over(const LinearController& controller, std::span<const JobTimes> round) {
  const Index n = C_.cols();
  const Index m = controller.D.rows();
  const Index order = controller.A.rows();
  const Index jobs = std::ssize(round);
  const Index kept = (std::ranges::max_element(round, {}, &JobTimes::write)->write + period_ - 1) / period_ +
                     (std::ranges::max_element(round, {}, &JobTimes::read)->read > 0 ? 1 : 0);
  const Matrix identity = Matrix::Identity(n + order + kept * m, n + order + kept * m);
  Matrix x = identity.topRows(n);
  Matrix z = identity.middleRows(n, order);
  std::deque<Matrix> inputs;  // the latest first
  for (Index age = 0; age < kept; ++age) inputs.emplace_back(identity.middleRows(n + order + age * m, m));

  Effort uncounted(1);
  for (Index job = 0; job < jobs; ++job) {
    const auto written = [&](Index age) { return round[((job - age) % jobs + jobs) % jobs].write - age * period_; };
    const auto move = [&](Nanoseconds from, Nanoseconds to) {
      while (from < to) {
        // The latest job that has written acts, until a later one does.
        Index age = 0;
        Nanoseconds until = to;
        for (; written(age) > from; ++age) until = std::min(until, written(age));
        const Matrix& hold = plant_.over(until - std::exchange(from, until), uncounted);
        x = Matrix(hold.leftCols(n)) * x + Matrix(hold.rightCols(m)) * inputs.at(age);
      }
    };
    inputs.emplace_front();
    move(0, round[job].read);
    const Matrix y = C_ * x;
    inputs.front() = controller.C * z + controller.D * y;
    z = controller.A * z + controller.B * y;
    move(round[job].read, period_);
    inputs.pop_back();
  }

  Matrix whole(identity.rows(), identity.cols());
  whole.topRows(n) = x;
  whole.middleRows(n, order) = z;
  for (Index age = 0; age < kept; ++age) whole.middleRows(n + order + age * m, m) = inputs[age];
  return whole;
}

double DelayedLoop::growth(const LinearController& controller, std::span<const JobTimes> round) {
  const Matrix step = over(controller, round);
  if (!(norm_inf(step) < 1e150)) return HUGE_VAL;
  return std::pow(spectral_radius(step), 1 / static_cast<double>(round.size()));
}

}  // namespace attensim
