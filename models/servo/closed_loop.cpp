#include <attensim/control/linear_algebra.hpp>
#include <attensim/servo/closed_loop.hpp>

namespace attensim {

ClosedLoop::ClosedLoop(const ObserverModel& model, const Matrix& C, const Matrix& K, const Matrix& L,
                       const Matrix& model_hold)
    : L_(L) {
  const Index n = C.cols();
  const Index m = K.rows();
  const Index estimated = L.rows();
  const Index q = estimated - n;
  const Index size = n + m + estimated;

  // The estimate is (x, 0) plus its error, and the loop rests where its offsets say.
  const Matrix gain = K * model.prediction;
  input_.resize(m, size);
  input_ << gain, gain.leftCols(n), model.rest.bottomLeftCorner(m, q) - gain * Matrix(model.rest.leftCols(q));

  Matrix expected = Matrix(model_hold.rightCols(m)) * input_;
  expected.leftCols(n) += model_hold.leftCols(n);
  expected.middleCols(n, m) += model_hold.middleCols(estimated, m);
  expected.rightCols(estimated) += model_hold.leftCols(estimated);
  Matrix kept = Matrix::Identity(estimated, estimated);
  kept.leftCols(n) -= L * C;
  error_step_ = kept * Matrix(model_hold.leftCols(estimated));

  base_.setZero(size, size);
  base_.bottomRows(estimated) = kept * expected;
  inject_ = Matrix::Identity(size, n + m);
  inject_.bottomLeftCorner(estimated, n) = -kept.leftCols(n);
}

Matrix ClosedLoop::step(const Matrix& plant_hold) const {
  const Index n = plant_hold.rows();
  const Index m = input_.rows();
  Matrix moved(n + m, input_.cols());
  moved << Matrix(plant_hold.rightCols(m)) * input_, input_;
  moved.topLeftCorner(n, n + m) += plant_hold.leftCols(n + m);
  return base_ + inject_ * moved;
}

UncertainMatrix ClosedLoop::step(const UncertainMatrix& moved) const {
  UncertainMatrix next = inject_ * moved;
  next.centre += base_;
  return next;
}

Matrix ClosedLoop::covariance(const Matrix& step, const Matrix& pushed, const Vector& measurement_noise) const {
  const auto carried = [](const Matrix& map, const Matrix& covariance) {
    return Matrix(Matrix(map * covariance) * Matrix(map.transpose()));
  };
  Matrix sum = Matrix::Zero(step.rows(), step.rows());
  if (pushed.size() > 0) sum = carried(inject_.leftCols(pushed.rows()), pushed);
  if (measurement_noise.size() > 0)
    sum.bottomRightCorner(L_.rows(), L_.rows()) += carried(L_, measurement_noise.cwiseAbs2().asDiagonal());
  Matrix power = step;
  for (int doublings = 0; doublings < 24 && norm_inf(power) > 1e-4; ++doublings) {
    sum += carried(power, sum);
    power = power * power;
  }
  return sum;
}

Matrix over_interval(Understudy& plant, Nanoseconds interval, Nanoseconds delay, Effort& effort) {
  const Matrix& waiting = plant.over(delay, effort);
  const Matrix& acting = plant.over(interval - delay, effort);
  const Index n = acting.rows();
  Matrix whole(n, 2 * acting.cols() - n);
  whole << Matrix(acting.leftCols(n)) * waiting, acting.rightCols(acting.cols() - n);
  return whole;
}

double decay_of(Matrix step, double enough, Effort& effort) {
  constexpr double clear_nepers = 300;
  double growth = 0;  // a step, of the size that has been divided out
  double steps = 1;
  Matrix square(step.rows(), step.cols());
  for (int squarings = 0; squarings < 30; ++squarings, steps *= 2) {
    const double size = step.cwiseAbs().maxCoeff();
    if (!(size < 1e300)) return -700;
    if (size < 1e-300) return 700;
    growth += std::log(size) / steps;
    // Falling so far settles it, and so does rising.
    if (steps >= 16 && (steps * enough > clear_nepers || std::abs(growth + enough) * steps > 40)) break;
    step /= size;
    square.noalias() = step * step;
    step.swap(square);
    effort.spend(product_work(step.rows()));
  }
  return -growth;
}

}  // namespace attensim
