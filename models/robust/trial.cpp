#include <attensim/control/linear_algebra.hpp>
#include <attensim/robust/specification.hpp>
#include <attensim/robust/trial.hpp>

namespace attensim {

Trial::Trial(TrialSetup setup, Law& law, std::unique_ptr<Watch> watch)
    : setup_(std::move(setup)),
      law_(law),
      watch_(std::move(watch)),
      random_(setup_.seed, "trial"),
      x_(setup_.x0),
      u_(Vector::Zero(setup_.plant.inputs())) {}

const Trial::Span& Trial::span_of(Nanoseconds length) {
  if (const auto known = spans_.find(length); known != spans_.end()) return known->second;
  const LinearSystem& plant = setup_.plant;
  const Index n = plant.states();
  const double seconds = to_seconds(length);
  Span span{discretise(plant, seconds)};
  if (setup_.measurement_noise.size() + setup_.process_noise.size() > 0) {
    Matrix transposed = Matrix::Zero(n + plant.inputs(), n + plant.inputs());
    Matrix weight = transposed;
    transposed.leftCols(n) = joined(plant).transpose();
    weight.topLeftCorner(n, n).setIdentity();
    span.energy = noise_covariance(transposed, weight, seconds);
  }
  if (setup_.process_noise.size() > 0) {
    const Matrix intensity = setup_.process_noise.cwiseAbs2().asDiagonal();
    const Svd added(noise_covariance(plant.A, intensity, seconds));
    span.noise = added.U * added.values.cwiseSqrt().asDiagonal();
    span.noise_energy =
        seconds / 6 * (4 * noise_covariance(plant.A, intensity, seconds / 2).trace() + added.values.sum());
  }
  return spans_.emplace(length, std::move(span)).first->second;
}

void Trial::advance_to(Nanoseconds time) {
  if (time == now_) return;
  const Span& span = span_of(time - now_);
  now_ = time;
  ++advances_;
  if (span.energy.size() > 0) {
    Vector both(x_.size() + u_.size());
    both << x_, u_;
    energy_ += both.dot(span.energy.lazyProduct(both)) + span.noise_energy;
  }
  x_ = Vector(span.hold.F.lazyProduct(x_) + span.hold.G.lazyProduct(u_));
  for (Index j = 0; j < span.noise.cols(); ++j) x_ += random_.normal() * span.noise.col(j);
}

Vector Trial::measured() {
  Vector y = x_;
  for (Index i = 0; i < setup_.measurement_noise.size(); ++i) y[i] += setup_.measurement_noise[i] * random_.normal();
  return y;
}

void Trial::step() {
  constexpr int most_checks = 1000;
  const Nanoseconds start = now_;
  request_.sample = measured();
  request_.held = u_;
  request_.granted = static_cast<int>(random_.between(0, setup_.grants - 1));
  const Decision& decision = law_.decide(request_);
  advance_to(start + setup_.delay);
  u_ = decision.input;
  if (setup_.saturation.size() > 0) u_ = u_.cwiseMin(setup_.saturation).cwiseMax(-setup_.saturation);

  Nanoseconds end = start + decision.interval;
  if (watch_) {
    const attn_watch& watch = watch_->handle();
    const attn_heard heard{request_.sample.data(), request_.held.data(), u_.data(), start, now_};
    if (watch.replaces_plan != 0) end = start + most_checks * watch.period_ns;
    Nanoseconds check = watch.restart(watch.self, &heard);
    for (int checks = 0; check < end && checks < most_checks; check += watch.period_ns, ++checks) {
      advance_to(check);
      if (watch.fires(watch.self, measured().data(), check) != 0) end = check;
    }
  }
  advance_to(end);
  request_.time = now_;
}

}  // namespace attensim
