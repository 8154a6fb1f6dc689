#include "support/plants.hpp"

#include <attensim/control/discretise.hpp>
#include <attensim/robust/flow.hpp>
#include <attensim/robust/periodic_proof.hpp>
#include <attensim/robust/powers.hpp>
#include <attensim/robust/pruning.hpp>
#include <attensim/robust/switching_proof.hpp>

#include <boost/test/unit_test.hpp>

using namespace attensim;
using namespace attensim::test;

namespace {

Vector random_corner(RandomStream& random, Index size) { return random_matrix(random, size, 1).cwiseSign(); }

/// The member of the set at these parameters, but for its rest.
Matrix member_at(const UncertainMatrix& set, const Vector& parameters) {
  Matrix member = set.centre;
  for (Index p = 0; p < set.parameters(); ++p) member += parameters[p] * set.slope(p);
  return member;
}

/// How much of its rest the set needs to hold M. At most 1 if it does.
double rest_used(const UncertainMatrix& set, const Vector& parameters, const Matrix& M) {
  return ((M - member_at(set, parameters)).cwiseAbs().array() / (set.rest.array() + 1e-12 * (1 + norm_inf(M))))
      .maxCoeff();
}

double largest_row(const IntervalRows& rows, const Vector& w) {
  return rows.size() == 0 ? 0 : ((rows.centre * w).cwiseAbs() + rows.radius * w.cwiseAbs()).maxCoeff();
}

/// dx/dt = x + u, with each 1 off by up to 10%.
Specification scalar_specification(double gain) {
  const LinearSystem ones{Matrix::Ones(1, 1), Matrix::Ones(1, 1)};
  return {.model = ones, .error = {0.1 * ones.A, 0.1 * ones.B}, .rate = 0.2, .gain = gain};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(enclosures)

BOOST_AUTO_TEST_CASE(a_flow_its_grid_and_its_powers_hold_every_member) {
  RandomStream random(1, "flows");
  Effort effort(1e12);
  double tightest = 0;
  for (int trial = 0; trial < 20; ++trial) {
    const Index n = random.between(1, 3);
    const Matrix centre = random_matrix(random, n, n) * (trial % 4 == 0 ? 4 : 1);
    const UncertainMatrix set =
        UncertainMatrix::within(centre, 0.1 * random.uniform() * centre.cwiseAbs(), trial % 5 == 0 ? 0 : 9);
    const double span = 0.1 + 0.4 * random.uniform();
    const Flow flow(set, span, effort);
    const UncertainMatrix start(Matrix::Identity(n, n), set.parameters());
    const IntervalRows grid = flow.cover(start, n, Vector::Ones(n), 0.01, 100).as_intervals();
    Powers powers(flow.whole(), Vector::Ones(n));
    for (int k = 0; k < 6; ++k) powers.advance();

    for (int member = 0; member < 10; ++member) {
      const Vector parameters = random_corner(random, set.parameters());
      const Matrix M = member_at(set, parameters) + set.rest.cwiseProduct(random_matrix(random, n, n).cwiseSign());
      for (const int k : {1, 2, 6}) {
        const double used = rest_used(powers[k], parameters, exponential(M * (k * span)));
        BOOST_TEST(used <= 1);
        tightest = std::max(tightest, used);
      }
      const Vector z = random_matrix(random, n, 1);
      BOOST_TEST(norm_inf(exponential(M * (span * random.uniform())) * z) <= largest_row(grid, z) * (1 + 1e-12));
    }
  }
  BOOST_TEST(tightest > 0.9);
}

BOOST_AUTO_TEST_CASE(pruned_rows_stand_for_all) {
  RandomStream random(1, "rows");
  Effort effort(1e12);
  const IntervalRows rows{2 * random_matrix(random, 300, 3), 0.05 * random_matrix(random, 300, 3).cwiseAbs()};
  const Pruned pruned = prune(rows, Vector::Ones(3), 0.05, 40, effort).value();
  BOOST_TEST((pruned.rows.size() < 30 && pruned.factor <= 1.05));
  for (int trial = 0; trial < 200; ++trial) {
    const Vector w = random_matrix(random, 3, 1);
    BOOST_TEST(largest_row(rows, w) <= pruned.factor * std::max(largest_row(pruned.rows, w), norm_inf(w)));
    BOOST_TEST(largest_row(rows.split_on(1), w) == largest_row(rows, w), boost::test_tools::tolerance(1e-12));
  }
}

// With u = k x held for h, x is multiplied by exp(a h) + (exp(a h) - 1) b k / a. For k = -2 the worst corner is
// a = 0.9 and b = 1.1, and that times exp(0.2 h) must stay above -1.
BOOST_AUTO_TEST_CASE(a_scalar_loop_is_proven_up_to_the_period_of_its_closed_form) {
  const Matrix k{{-2.0}};
  const auto weighted_step = [](double h) {
    return (std::exp(0.9 * h) - std::expm1(0.9 * h) * 2.2 / 0.9) * std::exp(0.2 * h);
  };
  Nanoseconds edge = 500 * millisecond;
  while (weighted_step(to_seconds(edge)) > -1) edge += millisecond;
  const auto gain_at = [&](Nanoseconds period) {
    Effort effort(1e8);
    return prove_periodic(scalar_specification(1.05), period, k, ProofDetail::gain, effort).gain;
  };
  const auto switching_gain_at = [&](Nanoseconds period) {
    Effort effort(1e8);
    return prove_switching(scalar_specification(1.1), {{period / 3, period}, {k, k}}, ProofDetail::gain, effort).gain;
  };
  BOOST_TEST(gain_at(edge * 98 / 100) <= 1.05);
  BOOST_TEST(switching_gain_at(edge * 95 / 100) <= 1.1);
  BOOST_TEST(std::isinf(gain_at(edge)));
  BOOST_TEST(std::isinf(switching_gain_at(edge)));
}

// Until the first input the state grows by exp((1.1 + 0.2) d) against its envelope, and this gain turns it at once.
BOOST_AUTO_TEST_CASE(the_wait_for_the_first_input_is_in_the_gain) {
  Specification specification = scalar_specification(2);
  specification.delay = 200 * millisecond;
  Effort effort(1e8);
  const double gain = prove_periodic(specification, 400 * millisecond, Matrix{{-2.0}}, ProofDetail::gain, effort).gain;
  BOOST_TEST((gain >= std::exp(0.26) && gain < 1.02 * std::exp(0.26)), gain);
}

// Each of these steps is nilpotent, and yet one after the other they multiply the state by 4.
BOOST_AUTO_TEST_CASE(intervals_that_are_safe_alone_are_not_proven_together) {
  const LinearSystem integrators{Matrix::Zero(2, 2), Matrix::Identity(2, 2)};
  const Specification specification{
      .model = integrators, .error = {integrators.A, integrators.A}, .rate = 0.01, .gain = 100};
  const LinearLoop loop{{second, 2 * second}, {Matrix{{-1, 2}, {0, -1}}, Matrix{{-0.5, 0}, {1, -0.5}}}};
  Effort effort(1e9);
  for (std::size_t i = 0; i < 2; ++i)
    BOOST_TEST(prove_periodic(specification, loop.intervals[i], loop.gains[i], ProofDetail::gain, effort).gain < 2.1);
  BOOST_TEST(!prove_switching(specification, loop, ProofDetail::gain, effort).is_proven());
}

BOOST_AUTO_TEST_SUITE_END()
