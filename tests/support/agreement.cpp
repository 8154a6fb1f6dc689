#include "support/agreement.hpp"
#include "support/plants.hpp"

#include <attensim/control/discretise.hpp>
#include <attensim/synthesis/design.hpp>
#include <attensim/synthesis/linear_program.hpp>

namespace attensim::test {
namespace {

LawConfig awkward_law(RandomStream& random, int number) {
  const Index n = random.between(2, 8);
  LawConfig law = random_law(random, n, random.between((n + 3) / 4, 4), number % 3 == 0 ? "aac" : "mac");
  Matrix& B = law.model.B;
  switch (number % 10) {
    case 1:
      law.P = law.P.replicate(2, 1).eval();
      break;
    case 3:
      B = B.replicate(1, 2).eval();
      law.K = law.K.replicate(2, 1).eval() / 2;
      break;
    case 5:
      B.conservativeResizeLike(Matrix::Zero(n, B.cols() + 1));
      law.K.conservativeResizeLike(Matrix::Zero(B.cols(), n));
      break;
    case 7:
      law.model.A.row(0) = -2 * Vector::Unit(n, 0);
      B.row(0).setZero();
      return design_controller({.name = law.name, .model = law.model, .alpha = law.alpha});
    case 9:
      law.model = {Matrix::Zero(n, n), Matrix::Identity(n, n)};
      law.K = -(law.P = Matrix::Identity(n, n));
      law.beta = 1;
      break;
    default:
      break;
  }
  return law;
}

/// The largest share by which one input beats the bound at every interval that the decision covers.
double margin_of(const LawConfig& law, const Vector& state, const Decision& decision) {
  const Vector x = state / norm_inf(law.P * state);
  const Index m = law.model.inputs();
  LinearProgram program(m + 1);
  Vector row(m + 1);
  for (const Nanoseconds interval : law.intervals) {
    if (interval > decision.interval) break;
    const Hold hold = discretise(law.model, to_seconds(interval));
    const Matrix faces = std::exp(decision.rate * to_seconds(interval)) * law.P;
    for (Index i = 0; i < faces.rows(); ++i) {
      for (const double sign : {1.0, -1.0}) {
        row << sign * law.beta * norm_inf(x) * (faces.row(i) * hold.G).transpose(), 1;
        program.add(row, 1 - sign * faces.row(i).dot(hold.F * x));
      }
    }
  }
  return program.maximize(Vector::Unit(m + 1, m)).bound;
}

}  // namespace

Agreement compare_solvers(int plants, int states_each) {
  RandomStream random(1, "agreement");
  Agreement result{.plants = plants};
  for (int number = 0; number < plants; ++number) {
    LawConfig law = awkward_law(random, number);
    const auto reference = make_law(law);
    law.solver = "dense";
    const auto dense = make_law(law);
    for (Request& request : trajectory_requests(law, random, states_each)) {
      if (++result.states % 5 == 0) request.sample = request.sample.cwiseSign();
      const Decision& expected = reference->decide(request);
      const Decision& found = dense->decide(request);
      result.cut_short +=
          static_cast<int>(expected.status == DecisionStatus::limited || found.status == DecisionStatus::limited);
      if (found.status == DecisionStatus::ok && worst_decay_ratio(law, request.sample, found) > 1 + 1e-8)
        ++result.broken_promises;
      const auto rung = [](const Decision& decision) {
        return std::tuple(decision.status != DecisionStatus::infeasible, decision.interval, decision.rate);
      };
      if (rung(expected) == rung(found)) continue;
      const double margin = margin_of(law, request.sample, rung(expected) > rung(found) ? expected : found);
      ++(std::abs(margin) <= boundary_tolerance ? result.on_boundary : result.differences);
    }
  }
  return result;
}

}  // namespace attensim::test
