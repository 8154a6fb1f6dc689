#include <attensim/control/discretise.hpp>

#include <boost/test/unit_test.hpp>

using namespace attensim;

BOOST_AUTO_TEST_SUITE(discretisation)

BOOST_AUTO_TEST_CASE(a_singular_plant_has_its_closed_form) {
  const Hold hold = discretise({Matrix{{0, 1}, {0, 0}}, Matrix{{0.0}, {1.0}}}, 3);
  BOOST_TEST(norm_inf(hold.F - Matrix{{1, 3}, {0, 1}}) < 1e-14);
  BOOST_TEST(norm_inf(hold.G - Matrix{{4.5}, {3.0}}) < 1e-14);
}

BOOST_AUTO_TEST_CASE(a_badly_scaled_oscillator_keeps_every_digit) {
  constexpr double scale = 1e9;
  const Hold hold = discretise({Matrix{{0, scale}, {-1 / scale, 0}}, Matrix{{0.0}, {1e7}}}, 2);
  const Matrix F{{std::cos(2), scale * std::sin(2)}, {-std::sin(2) / scale, std::cos(2)}};
  const Matrix G{{1e7 * scale * (1 - std::cos(2))}, {1e7 * std::sin(2)}};
  BOOST_TEST((hold.F.array() / F.array() - 1).abs().maxCoeff() < 1e-13);
  BOOST_TEST((hold.G.array() / G.array() - 1).abs().maxCoeff() < 1e-13);
}

BOOST_AUTO_TEST_CASE(noise_covariance_has_its_closed_form_even_when_stiff) {
  for (const double pole : {0.5, 1e6}) {
    const double variance = noise_covariance(Matrix{{-pole}}, Matrix{{4.0}}, 0.7)(0, 0);
    BOOST_CHECK_CLOSE_FRACTION(variance, 4 * (1 - std::exp(-2 * pole * 0.7)) / (2 * pole), 1e-12);
  }
  const Matrix integrated = noise_covariance(Matrix{{0, 1}, {0, 0}}, Matrix{{0, 0}, {0, 1}}, 3);
  BOOST_TEST(norm_inf(integrated - Matrix{{9, 4.5}, {4.5, 3}}) < 1e-12);
}

BOOST_AUTO_TEST_SUITE_END()
