#include "support/plants.hpp"

#include <attensim/control/discretise.hpp>
#include <attensim/control/plant_forms.hpp>

#include <boost/test/unit_test.hpp>

using namespace attensim;
using namespace attensim::test;

BOOST_AUTO_TEST_SUITE(plant_forms)

BOOST_AUTO_TEST_CASE(a_discrete_model_has_its_closed_form_equivalent) {
  const LinearSystem lag = continuous_equivalent({Matrix{{0.5}}, Matrix{{1.0}}}, 0.1);
  BOOST_TEST(lag.A(0) == -10 * std::log(2), boost::test_tools::tolerance(1e-12));
  BOOST_TEST(lag.B(0) == 20 * std::log(2), boost::test_tools::tolerance(1e-12));
  const LinearSystem cart = continuous_equivalent({Matrix{{1, 0.1}, {0, 1}}, Matrix{{0.005}, {0.1}}}, 0.1);
  BOOST_TEST(norm_inf(cart.A - Matrix{{0, 1}, {0, 0}}) < 1e-14);
  BOOST_TEST(cart.B(0) == 0);  // and no trace of rounding, which would count as uncertain
}

BOOST_AUTO_TEST_CASE(sampling_is_undone_on_random_plants) {
  RandomStream random(1, "forms");
  for (int trial = 0; trial < 60; ++trial) {
    const Index n = random.between(1, 6);
    const Vector units = (6 * random_matrix(random, n, 1)).array().exp();
    const Matrix A = random_matrix(random, n, n);
    const Matrix B = random_matrix(random, n, 2);
    const double seconds = 2.5 * random.uniform() / norm_inf(A) + 1e-3;
    const Hold hold =
        discretise({units.asDiagonal() * A * units.cwiseInverse().asDiagonal(), units.asDiagonal() * B}, seconds);
    const LinearSystem found = continuous_equivalent({hold.F, hold.G}, seconds);
    BOOST_TEST(norm_inf(units.cwiseInverse().asDiagonal() * found.A * units.asDiagonal() - A) < 1e-6,
               "trial " << trial);
    BOOST_TEST(norm_inf(units.cwiseInverse().asDiagonal() * found.B - B) < 1e-6, "trial " << trial);
  }
}

BOOST_AUTO_TEST_CASE(what_has_no_equivalent_is_refused) {
  const Matrix B = Matrix::Ones(2, 1);
  for (const Matrix& F : {Matrix{{0.9, 1}, {0, 0}}, Matrix{{0.9, 0}, {0, -0.5}}, Matrix{{-1, 0}, {0, -1}}})
    BOOST_CHECK_THROW(continuous_equivalent({F, B}, 1), std::invalid_argument);
  BOOST_CHECK_THROW(without_mass_matrix(Matrix{{1, 2}, {2, 4}}, {Matrix::Ones(2, 2), B}), std::invalid_argument);
  BOOST_CHECK_THROW(realise(Vector{{1, 1}}, Vector{{1, 2}}), std::invalid_argument);
  BOOST_TEST(without_mass_matrix(Matrix{{1e-9, 0}, {0, 1e9}}, {Matrix::Ones(2, 2), B}).B(0) == 1e9,
             boost::test_tools::tolerance(1e-12));
}

BOOST_AUTO_TEST_CASE(a_transfer_function_has_its_step_response) {
  // (2 s + 6) / (2 s^2 + 6 s + 4) steps to 3/2 - 2 exp(-t) + exp(-2 t) / 2.
  const LinearSystem system = realise(Vector{{0, 2, 6}}, Vector{{2, 6, 4}});
  BOOST_TEST(discretise(system, 0.7).G(0) == 1.5 - 2 * std::exp(-0.7) + std::exp(-1.4) / 2,
             boost::test_tools::tolerance(1e-12));
}

BOOST_AUTO_TEST_CASE(only_discrete_matrices_look_discrete) {
  BOOST_TEST(looks_discrete(Matrix{{1, 0.1}, {0, 1}}));
  BOOST_TEST(looks_discrete(Matrix{{0.99, 0.05}, {-0.4, 0.9}}));
  for (const Matrix& A : {Matrix{{0, 1}, {9.81, 0}}, Matrix{{0, 1}, {0, 0}}, Matrix{{1.0}}, Matrix{{5, 0}, {0, 1}}})
    BOOST_TEST(!looks_discrete(A));
}

BOOST_AUTO_TEST_SUITE_END()
