#include "support/plants.hpp"

#include <attensim/control/linear_algebra.hpp>
#include <attensim/laws/law_kind.hpp>
#include <attensim/servo/closed_loop.hpp>
#include <attensim/servo/corners.hpp>
#include <attensim/servo/gain_family.hpp>
#include <attensim/servo/servo_law.hpp>
#include <attensim/servo/stability_proof.hpp>
#include <attensim/servo/steady_state.hpp>
#include <attensim/servo/step_meter.hpp>

#include <boost/test/unit_test.hpp>

#include <numbers>

using namespace attensim;
using namespace attensim::test;

namespace {

/// With the family's own weights, which takes no search.
LawConfig untuned_servo(const LinearSystem& model, const Matrix& C, Nanoseconds period) {
  LawConfig law{.name = "sampled", .model = model, .intervals = {period}, .method = Method::sampled};
  law.tracking = Tracking{C, {0}, true};
  law.tracking->offsets = choose_offsets(law);
  GainFamily family(law, 20 * to_seconds(period), false, false);
  const Vector point = Vector::Zero(family.size());
  Effort effort(1);
  law.tracking->gains = {family.feedback(point, period, effort).value()};
  fill_observer(law, family, point, effort);
  return law;
}

LawConfig random_servo(RandomStream& random) {
  const Index n = random.between(1, 3);
  return untuned_servo({random_matrix(random, n, n) - Matrix::Identity(n, n), random_matrix(random, n, 1)},
                       random_matrix(random, random.between(1, n), n), 200 * millisecond);
}

/// A plant under a law, from sample to sample.
struct Walk {
  LinearSystem plant;
  Matrix C;
  Nanoseconds delay = 0;
  double load = 0;
  Vector x = Vector::Zero(plant.states());
  Request request{.sample = {}, .held = Vector::Zero(1), .reference = Vector::Unit(C.rows(), 0)};

  void hold(Nanoseconds span) {
    const Hold held = discretise(plant, to_seconds(span));
    x = held.F * x + held.G * (request.held[0] + load);
    request.time += span;
  }
  Vector step(Law& law, Nanoseconds gap, bool is_lost) {
    request.sample = C * x;
    Vector input = law.decide(request).input;
    hold(delay);
    if (!is_lost) request.held = input;
    hold(gap - delay);
    return input;
  }
};

double growth_at(const LawConfig& law, const LinearSystem& tried) {
  Walk walk{tried, law.tracking->C, 30 * millisecond};
  const auto controller = make_law(law, {.delay = walk.delay});
  walk.request.reference.setZero();
  walk.x.setOnes();
  for (int k = 0; k < 600 && norm_inf(walk.x) < 1e30; ++k) walk.step(*controller, law.intervals[0], false);
  return norm_inf(walk.x);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(servo)

BOOST_AUTO_TEST_CASE(an_estimate_that_is_right_stays_right_over_any_gaps_and_lost_commands) {
  RandomStream random(1, "gaps");
  for (int trial = 0; trial < 12; ++trial) {
    const LawConfig law = random_servo(random);
    Walk walk{law.model, law.tracking->C, 30 * millisecond};
    const auto controller = make_law(law, {.delay = walk.delay});
    const Vector rest = resting_point(law).rightCols(walk.C.rows()) * walk.request.reference;
    const Hold lead = discretise(law.model, to_seconds(walk.delay));
    for (int k = 0; k < 12; ++k) {
      // The input of a law that sees the whole state.
      const Vector ahead = lead.F * walk.x + lead.G * walk.request.held - rest.head(walk.x.size());
      const Vector expected = rest.tail(1) + law.tracking->gains[0] * ahead;
      const Vector input =
          walk.step(*controller, random.between(walk.delay, 500 * millisecond), random.uniform() < 0.3);
      BOOST_TEST(std::abs(input[0] - expected[0]) <= 1e-4 * (std::abs(expected[0]) + norm_inf(rest)),
                 "trial " << trial);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_wrong_model_a_load_and_uneven_intervals_leave_no_steady_error) {
  RandomStream random(2, "offsets");
  int settled = 0;
  for (int trial = 0; trial < 20; ++trial) {
    const LawConfig law = random_servo(random);
    const auto wrong = [&](const Matrix& M) {
      return Matrix(M + 0.03 * M.cwiseProduct(random_matrix(random, M.rows(), M.cols())));
    };
    Walk walk{{wrong(law.model.A), wrong(law.model.B)}, law.tracking->C, 30 * millisecond, 0.7};
    if (!(growth_at(law, walk.plant) < 1e-20)) continue;
    const auto controller = make_law(law, {.delay = walk.delay});
    for (int k = 0; k < 500; ++k) walk.step(*controller, random.between(150, 280) * millisecond, k % 7 == 3);
    BOOST_TEST(walk.C.row(0).dot(walk.x) == 1, boost::test_tools::tolerance(1e-6));
    ++settled;
  }
  BOOST_TEST(settled >= 14);
}

BOOST_AUTO_TEST_CASE(offsets_are_only_as_many_as_the_errors_need) {
  const Matrix both = Matrix::Identity(2, 2);
  // A cart rests wherever its speed is zero, whatever its entries are. A motor's current at rest depends on them.
  BOOST_TEST(untuned_servo({Matrix{{0, 1}, {0, -2}}, Matrix{{0.0}, {1.0}}}, both, second).tracking->offsets.cols() ==
             1);
  BOOST_TEST(untuned_servo({Matrix{{-1, 1}, {-1, -2}}, Matrix{{0.0}, {1.0}}}, both, second).tracking->offsets.cols() ==
             2);
}

BOOST_AUTO_TEST_CASE(what_is_proven_stable_is_stable_at_every_corner) {
  RandomStream random(3, "proofs");
  int proven = 0;
  int unstable = 0;
  for (int trial = 0; trial < 16; ++trial) {
    LawConfig law = random_servo(random);
    law.uncertainty = each_entry_within(trial % 2 == 0 ? 0.02 : 0.7);
    Effort effort(2e7);
    const bool is_proven = prove_stability(law, *law.uncertainty, 30 * millisecond, 4, effort);
    const Corners corners(law);
    const bool grows = std::ranges::any_of(
        corners.corners(4), [&](const Vector& place) { return growth_at(law, corners.plant(place)) > 1e6; });
    BOOST_TEST(!(is_proven && grows), "trial " << trial);
    proven += is_proven ? 1 : 0;
    unstable += grows ? 1 : 0;
  }
  BOOST_TEST((proven >= 5 && unstable >= 2), proven << " proven, " << unstable << " unstable");
}

BOOST_AUTO_TEST_CASE(step_figures_are_those_of_the_closed_forms) {
  const Reference reference{{0, 1}, {{0, Vector{{2, -1}}}}};
  const std::vector<Nanoseconds> events{0, 20 * second};
  StepMeter meter(reference, events, 4 * second);
  for (Nanoseconds time = 0; time <= 21 * second; time += 10 * millisecond) {
    const double t = to_seconds(time);
    const double swing =
        std::exp(-t / 2) * (std::cos(std::sqrt(0.75) * t) + std::sin(std::sqrt(0.75) * t) / std::sqrt(3));
    meter.add(time, Vector{{2 - 2 * std::exp(-t), time < events[1] ? swing - 1 : -1.25}});
  }
  meter.finish();
  const auto near = boost::test_tools::tolerance(1e-4);
  const StepFigures& lag = meter.steps().at(0);
  BOOST_TEST(to_seconds(lag.rise.value()) == std::log(9), near);
  BOOST_TEST(to_seconds(lag.settling.value()) == std::log(50), near);
  BOOST_TEST(lag.late_error == std::exp(-4), near);
  BOOST_TEST(lag.overshoot() == 0);
  BOOST_TEST(meter.steps().at(1).overshoot() == std::exp(-std::numbers::pi / std::sqrt(3)), near);
  BOOST_TEST(meter.steps().at(1).steady_error < 1e-4);
  BOOST_TEST(meter.steady_errors().at(1).share == 0.25, near);
}

BOOST_AUTO_TEST_CASE(an_output_that_starts_at_its_set_point_has_a_size_for_its_steady_error) {
  // It starts at the first set-point, and is 0.01 below each from then on, but for a dip of 0.5.
  const auto error_under = [](const std::vector<SetPoint>& points, const Vector& origin) {
    const Reference reference{{0}, points};
    const std::vector<Nanoseconds> events = event_times(reference, {}, {});
    StepMeter meter(reference, events, never, origin);
    Vector y(1);
    for (Nanoseconds time = 0; time < 10; ++time) {
      reference.read(std::max<Nanoseconds>(time - 1, 0), y);
      meter.add(time, y.array() - (time == 0 ? 0 : time == 2 ? 0.5 : 0.01));
    }
    meter.finish();
    return meter.steady_errors().at(0).share;
  };
  const auto near = boost::test_tools::tolerance(1e-9);
  BOOST_TEST(error_under({{0, Vector{{4}}}, {5, Vector{{5.99}}}}, {}) == 0.01 / 2, near);
  BOOST_TEST(error_under({{0, Vector{{4}}}}, {}) == 0.01 / 4, near);
  BOOST_TEST(error_under({{0, Vector{{0}}}}, Vector{{4}}) == 0.01 / 4, near);
  BOOST_TEST(error_under({{0, Vector{{0}}}}, {}) == 0.01 / 0.5, near);
}

BOOST_AUTO_TEST_SUITE_END()
