#include "support/plants.hpp"
#include "support/program.hpp"

#include <attensim/control/discretise.hpp>
#include <attensim/synthesis/certificate.hpp>
#include <attensim/synthesis/design.hpp>
#include <attensim/synthesis/linear_program.hpp>
#include <attensim/synthesis/v_ball.hpp>

#include <numbers>

using namespace attensim;
using namespace attensim::test;

namespace {

Matrix regular_polygon(Index rows) {
  Matrix P(rows, 2);
  for (Index k = 0; k < rows; ++k) {
    const double angle = std::numbers::pi * static_cast<double>(k) / static_cast<double>(rows);
    P.row(k) << std::cos(angle), std::sin(angle);
  }
  return P;
}

std::string advice_on(const LawConfig& law) {
  const Certificate certificate = certify(design_controller(law));
  BOOST_TEST(!certificate.certified());
  BOOST_REQUIRE(!certificate.advice.empty());
  return certificate.advice.front();
}

/// The largest |x(t)| exp(rate t) / |x(0)| over a few holds, looking between the listed instants too.
double observed_gain(const LawConfig& law, Vector x, RandomStream& random) {
  const auto controller = make_law(law);
  x /= norm_inf(x);
  double gain = 1;
  for (int k = 0; k < 3; ++k) {
    const Decision& decision = controller->decide(
        {x, Vector::Zero(law.model.inputs()), static_cast<int>(random.between(0, std::ssize(law.intervals) - 1))});
    BOOST_TEST(decision.status != DecisionStatus::infeasible);
    BOOST_TEST(worst_decay_ratio(law, x, decision) <= 1 + 1e-7);
    const double step = to_seconds(decision.interval) / 37;
    const Hold hold = discretise(law.model, step);
    Vector u = decision.input;
    for (int i = 0; i < 37; ++i) {
      x = std::exp(guaranteed_rate(law) * step) * (hold.F * x + hold.G * u);
      u *= std::exp(guaranteed_rate(law) * step);
      gain = std::max(gain, norm_inf(x));
    }
  }
  return gain;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(certificates)

BOOST_AUTO_TEST_CASE(the_reactor_has_the_figures_that_scipy_gives) {
  const Certificate mac = certify(design_controller(reactor_mac()));
  BOOST_CHECK_CLOSE_FRACTION(mac.paper.alpha_hat, 1.99982, 1e-5);
  BOOST_CHECK_CLOSE_FRACTION(mac.paper.c_hat, 21.947701, 1e-6);
  BOOST_CHECK_CLOSE_FRACTION(mac.paper.h_max, 1.374406e-3, 1e-6);
  BOOST_CHECK_CLOSE_FRACTION(mac.paper.c_bar, 342.0473, 1e-6);
  const Certificate aac = certify(design_controller(reactor_aac()));
  BOOST_CHECK_CLOSE_FRACTION(aac.paper.h_max, 52.354775e-3, 1e-6);
  BOOST_CHECK_CLOSE_FRACTION(aac.paper.c_bar, 34.11163, 1e-6);
  for (const Certificate* certificate : {&mac, &aac}) {
    BOOST_TEST(certificate->certified());
    BOOST_TEST((*certificate->gain >= 21.9477 && *certificate->gain <= 25));
    BOOST_TEST((certificate->paper.hypotheses.at(2).met && !certificate->paper.hypotheses.at(3).met));
  }
}

BOOST_AUTO_TEST_CASE(a_witness_goes_far_beyond_h_max_and_can_be_checked) {
  for (const Nanoseconds first : {75 * millisecond, 100 * millisecond}) {
    LawConfig law = design_controller(reactor_mac());
    law.intervals = {first};
    const Certificate certificate = certify(law);
    BOOST_TEST(certificate.certified());
    const Hold hold = discretise(law.model, to_seconds(first));
    BOOST_TEST(norm_inf(law.P * (hold.F + hold.G * certificate.witness) * VBall(law.P).x_from_z()) <=
               std::exp(-1.96 * to_seconds(first)));
    BOOST_TEST(norm_inf(certificate.witness) <= law.beta * (1 + 1e-12));
  }
}

BOOST_AUTO_TEST_CASE(aac_is_proven_at_rate_two_and_refuted_at_three) {
  LawConfig law = design_controller(reactor_aac());
  law.rates = {2};
  BOOST_TEST(certify(law).certified());
  law.rates = {3};
  const Certificate certificate = certify(law);
  BOOST_REQUIRE(certificate.answer == Certificate::Answer::refuted);
  BOOST_TEST(make_law(law)->decide({certificate.counterexample, Vector::Zero(2), 5}).status ==
             DecisionStatus::infeasible);
  BOOST_TEST(!certificate.gain);
}

BOOST_AUTO_TEST_CASE(a_tall_p_gets_the_true_induced_norm) {
  // An octagon under -3 +- 2j decays at 3 - 2 tan(pi / 8).
  const LawConfig law{.model = {Matrix{{-3, 2}, {-2, -3}}, Matrix::Identity(2, 2)},
                      .alpha = 1,
                      .K = Matrix::Zero(2, 2),
                      .P = regular_polygon(4),
                      .beta = 1,
                      .intervals = {millisecond}};
  const PaperBounds paper = certify(law).paper;
  BOOST_CHECK_CLOSE_FRACTION(paper.alpha_hat, 3 - 2 * std::tan(std::numbers::pi / 8), 1e-9);
  BOOST_TEST(norm_inf(law.P * law.model.A - paper.Q * law.P) < 1e-9);
  BOOST_TEST(paper.h_max > 1);
}

BOOST_AUTO_TEST_CASE(supports_agree_with_a_plain_linear_program) {
  RandomStream random(1, "supports");
  Matrix product = Matrix::Zero(11, 5);
  product.topLeftCorner(5, 2) = regular_polygon(5);
  product.block(5, 2, 4, 2) = random_matrix(random, 4, 2);
  product.bottomRightCorner(2, 1) << 1, -3;
  for (const Matrix& P : {Matrix(product * random_matrix(random, 5, 5)), random_matrix(random, 90, 4)}) {
    const VBall ball(P);
    LinearProgram program(P.cols());
    program.add_slabs(ball.faces());
    for (int trial = 0; trial < 30; ++trial) {
      const Vector c = random_matrix(random, P.cols(), 1);
      const double support = ball.support(c.transpose())[0];
      BOOST_CHECK_CLOSE_FRACTION(support, program.maximize(c).bound, 1e-8);
      BOOST_CHECK_CLOSE_FRACTION(c.dot(ball.vertex(c)), support, 1e-8);
      BOOST_CHECK_CLOSE_FRACTION(norm_inf(P * ball.x_from_z() * ball.vertex(c)), 1, 1e-8);
      BOOST_CHECK_CLOSE_FRACTION(ball.decompose(c).cwiseAbs().sum(), support, 1e-8);
      BOOST_TEST(norm_inf(ball.faces().transpose() * ball.decompose(c) - c) < 1e-8);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_gain_covers_a_peak_between_the_listed_instants) {
  // After one full turn the square is back in place, but on the way a corner passes an axis at sqrt(2).
  const double w = 2 * std::numbers::pi;
  const LawConfig law{.model = {Matrix{{-0.1001, w}, {-w, -0.1001}}, Matrix{{0.0}, {1.0}}},
                      .alpha = 0.1,
                      .K = Matrix::Zero(1, 2),
                      .P = Matrix::Identity(2, 2),
                      .beta = 1e-9,
                      .intervals = {second}};
  const double gain = certify(law).gain.value();
  BOOST_TEST((gain >= std::sqrt(2) * std::exp(-0.0001 / 8) && gain < 1.02 * std::sqrt(2)));
}

BOOST_AUTO_TEST_CASE(no_certified_design_meets_an_infeasible_state_or_exceeds_its_gain) {
  RandomStream random(1, "designs");
  int certified = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const Index n = random.between(1, 6);
    LawConfig wanted{.name = trial % 3 == 0 ? "aac" : "mac",
                     .model = {random_matrix(random, n, n), random_matrix(random, n, random.between((n + 2) / 3, 3))},
                     .alpha = 0.1 + random.uniform()};
    if (trial % 4 == 1 && n > 1) {  // stabilisable, but not controllable
      wanted.model.A.row(0) = -3 * Vector::Unit(n, 0);
      wanted.model.B.row(0).setZero();
    }
    if (trial % 4 == 2) {
      const Vector scales = (3 * random_matrix(random, n, 1)).array().exp();
      wanted.model = {scales.asDiagonal() * wanted.model.A * scales.cwiseInverse().asDiagonal(),
                      scales.asDiagonal() * wanted.model.B};
    }
    if (trial % 2 == 0) wanted.select = Selection::min_input;
    const LawConfig law = design_controller(wanted);
    const Certificate certificate = certify(law);
    if (!certificate.certified()) continue;
    ++certified;
    BOOST_TEST(*certificate.gain <= certificate.paper.c_bar);
    const VBall ball(law.P);
    for (int start = 0; start < 12; ++start) {
      const Vector direction = random_matrix(random, n, 1);
      const Vector x =
          start % 2 == 0 ? Vector(direction.cwiseSign()) : Vector(ball.x_from_z() * ball.vertex(direction));
      BOOST_TEST(observed_gain(law, x, random) <= *certificate.gain);
    }
  }
  BOOST_TEST(certified >= 39);
}

BOOST_AUTO_TEST_CASE(advice_names_what_stands_in_the_way) {
  const Matrix B{{0.0}, {1.0}};
  BOOST_TEST(mentions(advice_on({.model = {Matrix{{-0.5, 0}, {1, 1}}, B}, .alpha = 1}),
                      "The best rate within reach is just under 0.5 1/s"));
  BOOST_TEST(mentions(advice_on({.model = {Matrix{{0.5, 0}, {1, 1}}, B}, .alpha = 1}),
                      "cannot be stabilised: its mode at 0.5"));
  BOOST_TEST(
      mentions(advice_on({.model = {Matrix{{0, 1}, {0, 0}}, B}, .alpha = 0.5, .K = Matrix{{2, 3}}}), "But -K does"));
  BOOST_TEST(mentions(
      advice_on({.name = "periodic", .model = {Matrix{{0, 1}, {0, 0}}, B}, .alpha = 1.5, .K = Matrix{{-2, -3}}}),
      "just under 1 1/s"));

  LawConfig law = design_controller(reactor_mac());
  law.intervals = {2 * second};
  const std::string advice = advice_on(law);
  BOOST_REQUIRE(mentions(advice, "The longest first interval that can be certified is about "));
  law.intervals = {std::llround(1e6 * std::stod(advice.substr(advice.find("about ") + 6)))};
  BOOST_TEST((law.intervals.front() >= 100 * millisecond && certify(law).certified()));
}

BOOST_AUTO_TEST_SUITE_END()
