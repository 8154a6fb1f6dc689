#include "support/plants.hpp"

#include <attensim/control/discretise.hpp>
#include <attensim/synthesis/design.hpp>

namespace attensim::test {

LawConfig reactor_mac() {
  LawConfig law{.alpha = 1.96, .beta = 3.3123};
  law.model.A = Matrix{{1.38, -0.208, 6.715, -5.676},
                       {-0.581, -4.29, 0, 0.675},
                       {1.067, 4.273, -6.654, 5.893},
                       {0.048, 4.273, 1.343, -2.104}};
  law.model.B = Matrix{{0, 0}, {5.679, 0}, {1.136, -3.146}, {1.136, 0}};
  law.K = Matrix{{0.036, -0.5373, -0.3344, -0.0147}, {1.6301, 0.5716, 0.8285, -0.2821}};
  law.intervals = {1500 * microsecond};
  for (int k = 1; k <= 9; ++k) law.intervals.push_back(k * 75 * millisecond);
  return law;
}

LawConfig reactor_aac() {
  LawConfig law = reactor_mac();
  law.name = "aac";
  law.alpha = 0.5;
  law.beta *= 1.4;
  law.intervals.clear();
  for (int k = 1; k <= 6; ++k) law.intervals.push_back((10 * k + 1) * millisecond);
  for (int k = 1; k <= 12; ++k) law.rates.push_back(k / 2.0);
  return law;
}

Matrix random_matrix(RandomStream& random, Index rows, Index columns) {
  Matrix matrix(rows, columns);
  for (double& entry : matrix.reshaped()) entry = random.normal();
  return matrix;
}

LawConfig random_law(RandomStream& random, Index states, Index inputs, const std::string& name) {
  const Matrix A = random_matrix(random, states, states) / std::sqrt(states) - 0.3 * Matrix::Identity(states, states);
  return design_controller(
      {.name = name, .model = {A, random_matrix(random, states, inputs)}, .alpha = 0.05 + 0.3 * random.uniform()});
}

std::vector<Request> trajectory_requests(const LawConfig& law, RandomStream& random, int count) {
  constexpr int trajectory_length = 6;
  const auto controller = make_law(law);
  std::vector<Request> requests;
  Vector x;
  for (int k = 0; k < count; ++k) {
    if (k % trajectory_length == 0) x = random_matrix(random, law.model.states(), 1);
    requests.push_back(
        {x, Vector::Zero(law.model.inputs()), static_cast<int>(random.between(0, std::ssize(law.intervals) - 1))});
    const Decision& decision = controller->decide(requests.back());
    const Hold hold = discretise(law.model, to_seconds(decision.interval));
    x = Vector(hold.F * x + hold.G * decision.input).normalized();
  }
  return requests;
}

double worst_decay_ratio(const LawConfig& law, const Vector& x, const Decision& decision) {
  double worst = 0;
  for (const Nanoseconds interval : law.intervals) {
    if (interval > decision.interval) break;
    const Hold hold = discretise(law.model, to_seconds(interval));
    const Vector next = hold.F * x + hold.G * decision.input;
    worst =
        std::max(worst, norm_inf(law.P * next) * std::exp(decision.rate * to_seconds(interval)) / norm_inf(law.P * x));
  }
  return worst;
}

}  // namespace attensim::test
