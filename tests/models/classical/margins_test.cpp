#include <attensim/classical/linear_assessment.hpp>
#include <attensim/classical/margins.hpp>

#include <boost/test/unit_test.hpp>

#include <numbers>

using namespace attensim;

namespace {

LinearController proportional(double gain) { return {Matrix(0, 0), Matrix(0, 1), Matrix(1, 0), Matrix{{-gain}}}; }

LinearSystem first_order(double pole) { return {Matrix{{pole}}, Matrix{{1.0}}}; }

}  // namespace

BOOST_AUTO_TEST_SUITE(classical_margins)

BOOST_AUTO_TEST_CASE(an_integrator_has_its_closed_form_margins) {
  // The loop is k h / (z - 1). With a delay d within the period its poles are the roots of z^2 + (k (h - d) - 1) z + k
  // d.
  DelayedLoop loop(first_order(0), Matrix{{1.0}}, second);
  const Margins margins = margins_of(loop, proportional(1.25), second, 0);
  const auto near = boost::test_tools::tolerance(1e-4);
  BOOST_TEST(margins.gain_up.value() == 2 / 1.25, near);
  BOOST_TEST(!margins.gain_down);
  BOOST_TEST(margins.phase.value() == 90 - std::asin(1.25 / 2) * 180 / std::numbers::pi, near);
  BOOST_TEST(to_seconds(margins.delay.value()) == 1 / 1.25, near);
  BOOST_TEST(margins_of(loop, proportional(1.25), second, 500 * millisecond).gain_up.value() == 2 / 1.25, near);
}

BOOST_AUTO_TEST_CASE(fast_sampling_gives_the_continuous_margins) {
  // k / (s - 1) needs k > 1, crosses over at sqrt(k^2 - 1), and has a phase of the arctangent of that to spare.
  DelayedLoop loop(first_order(1), Matrix{{1.0}}, 100 * microsecond);
  const Margins margins = margins_of(loop, proportional(2), 100 * microsecond, 0);
  const auto near = boost::test_tools::tolerance(1e-3);
  BOOST_TEST(margins.gain_down.value() == 0.5, near);
  BOOST_TEST(margins.phase.value() == 60, near);
  BOOST_TEST(to_seconds(margins.delay.value()) == std::numbers::pi / 3 / std::sqrt(3), near);
}

BOOST_AUTO_TEST_CASE(a_delay_of_whole_periods_has_its_known_limit) {
  // z^d (z - 1) + k is stable for k below 2 sin(pi / (4 d + 2)).
  DelayedLoop loop(first_order(0), Matrix{{1.0}}, second);
  for (const Nanoseconds periods : {1, 2, 5}) {
    const double limit = 2 * std::sin(std::numbers::pi / static_cast<double>(4 * periods + 2));
    BOOST_TEST(loop.growth(proportional(limit), std::array{JobTimes{0, periods * second}}) == 1,
               boost::test_tools::tolerance(1e-9));
  }
}

BOOST_AUTO_TEST_CASE(jitter_can_break_a_loop_that_every_constant_delay_leaves_stable) {
  const LawConfig law{.model = first_order(0), .intervals = {second}, .tracking = Tracking{Matrix{{1.0}}}};
  const auto assessed = [&](double gain) {
    return assess_linear(law, proportional(gain),
                         {.latest_read = 500 * millisecond, .latest_write = 500 * millisecond});
  };
  BOOST_TEST(assessed(1).tolerates_jitter.value());
  const Assessment broken = assess_linear(law, proportional(1.9), {.latest_write = 520 * millisecond});
  DelayedLoop loop(law.model, Matrix{{1.0}}, second);
  for (Nanoseconds delay = 0; delay <= 520 * millisecond; delay += 40 * millisecond)
    BOOST_TEST(loop.growth(proportional(1.9), std::array{JobTimes{0, delay}}) < 1);
  BOOST_TEST((!broken.holds && !broken.tolerates_jitter.value()));
  // Reading and writing late and then early makes holds of 1.5 s and 0.5 s, which multiply x by (1 - 1.5 k) (1 - 0.5
  // k).
  const double twice =
      loop.growth(proportional(1.5), std::array{JobTimes{0, 0}, JobTimes{500 * millisecond, 500 * millisecond}});
  BOOST_TEST(twice * twice == std::abs((1 - 2.25) * (1 - 0.75)), boost::test_tools::tolerance(1e-9));
}

BOOST_AUTO_TEST_SUITE_END()
