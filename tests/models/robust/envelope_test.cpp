#include "support/plants.hpp"
#include "support/random_scenario.hpp"

#include <attensim/control/discretise.hpp>
#include <attensim/laws/robustness.hpp>

#include <boost/test/unit_test.hpp>

#include <map>

using namespace attensim;
using namespace attensim::test;

namespace {

struct Seen {
  double gain = 0;        ///< the largest |x(t)| exp(rate t) / |x(0)|
  double saturation = 0;  ///< the largest input, as a share of its limit
  int beyond_first = 0;   ///< decisions for a longer interval, or a faster rate, than the lowest
};

Vector in_float(const Vector& value) { return value.cast<float>().cast<double>(); }

/// Follows the loop through a float32 wire, with 16 points in each hold.
void follow(const LawConfig& config, Nanoseconds delay, const LinearSystem& plant, Vector x, RandomStream& random,
            Seen& seen) {
  constexpr int points = 16;
  const auto law = make_law(config, {delay, true});
  const double start = norm_inf(x);
  Vector u = Vector::Zero(plant.inputs());
  double time = 0;
  std::map<Nanoseconds, Hold> holds;
  const auto hold_for = [&](Nanoseconds span) {
    if (!holds.contains(span)) holds[span] = discretise(plant, to_seconds(span) / points);
    for (int k = 0; k < points && span > 0; ++k) {
      x = Vector(holds[span].F * x + holds[span].G * u);
      time += to_seconds(span) / points;
      seen.gain = std::max(seen.gain, norm_inf(x) * std::exp(config.alpha * time) / start);
    }
  };
  for (int step = 0; step < 10 && norm_inf(x) > 1e-20; ++step) {
    const Decision& decision =
        law->decide({in_float(x), u, static_cast<int>(random.between(0, std::ssize(config.intervals) - 1))});
    BOOST_TEST((decision.status == DecisionStatus::ok || decision.status == DecisionStatus::limited));
    hold_for(delay);
    u = in_float(decision.input);
    hold_for(decision.interval - delay);
    if (config.saturation.size() > 0)
      seen.saturation = std::max(seen.saturation, norm_inf(u.cwiseQuotient(config.saturation)));
    if (config.name == "aac" ? decision.rate > config.alpha : decision.interval > config.intervals.front())
      ++seen.beyond_first;
  }
}

/// At a corner of the set, or inside it.
LinearSystem plant_near(const LinearSystem& model, double share, bool at_corner, RandomStream& random) {
  LinearSystem plant = model;
  for (Matrix* part : {&plant.A, &plant.B}) {
    for (double& entry : part->reshaped()) {
      const double position = 2 * random.uniform() - 1;
      entry *= 1 + share * (at_corner ? std::copysign(1.0, position) : position);
    }
  }
  return plant;
}

LawConfig sampled_pendulum(const std::string& name, double share) {
  return {.name = name,
          .model = {Matrix{{0, 1}, {9.81, 0}}, Matrix{{0.0}, {1.0}}},
          .alpha = 1,
          .method = Method::sampled,
          .uncertainty = Uncertainty{{share}, {share}}};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(envelopes)

BOOST_AUTO_TEST_CASE(no_run_on_a_plant_of_the_set_leaves_its_envelope) {
  const int count = (trials(60) + 1) / 2;
  int proven = 0;
  int beyond_first = 0;
  double nearest = 0;
  for (int trial = 0; trial < count; ++trial) {
    RandomStream random(trial, "envelopes");
    const Index n = random.between(1, 3);
    const Index m = random.between(n / 3 + 1, 2);
    const double share = std::array{0.0, 0.005, 0.02, 0.05}.at(random.between(0, 3));
    const Nanoseconds delay = random.between(0, 1) * random.between(1, 100) * millisecond;
    LawConfig law{.name = std::array{"mac", "aac", "mac", "sampled"}.at(trial % 4),
                  .model = {random_matrix(random, n, n) / std::sqrt(n), random_matrix(random, n, m)},
                  .alpha = 0.1 + 0.4 * random.uniform(),
                  .solver = trial % 3 == 0 ? "lp_solve" : "dense",
                  .method = Method::sampled,
                  .uncertainty = Uncertainty{{share}, {share}}};
    if (trial % 5 == 0) law.saturation = Vector::Constant(m, 3);
    law = design_controller(law, {.delay = delay, .gives_advice = false});
    const Certificate certificate = certify(law);
    if (!certificate.gain) continue;
    ++proven;

    Seen seen;
    for (int run = 0; run < 12; ++run) {
      const Vector x0 = random_matrix(random, n, 1);
      const Vector start = std::min(certificate.proven_level.value_or(1), 1e6) *
                           (run % 2 == 0 ? Vector(x0.cwiseSign()) : Vector(x0 / norm_inf(x0)));
      follow(law, delay, plant_near(law.model, share, run % 3 > 0, random), start, random, seen);
    }
    BOOST_TEST(seen.gain <= *certificate.gain, "trial " << trial << ": " << seen.gain << " of " << *certificate.gain);
    BOOST_TEST(seen.saturation <= 1 + 1e-6);
    nearest = std::max(nearest, seen.gain / *certificate.gain);
    beyond_first += seen.beyond_first;
  }
  BOOST_TEST_MESSAGE(proven << " of " << count << " are proven, and a run came to " << nearest << " of its gain");
  BOOST_TEST((proven > 0.7 * count && nearest > 0.9 && beyond_first > 10 * count));
}

BOOST_AUTO_TEST_CASE(mac_starts_from_the_period_of_the_periodic_law_and_waits_longer) {
  const LawConfig periodic = design_controller(sampled_pendulum("sampled", 0.02), {.gain = 8});
  const LawConfig mac = design_controller(sampled_pendulum("mac", 0.02), {.gain = 8});
  BOOST_TEST(periodic.intervals == std::vector{mac.intervals.front()});
  BOOST_TEST(mean_interval_seconds(periodic, {}) == to_seconds(periodic.intervals[0]),
             boost::test_tools::tolerance(1e-9));
  BOOST_TEST(mean_interval_seconds(mac, {}) > 1.1 * to_seconds(periodic.intervals[0]));
}

BOOST_AUTO_TEST_CASE(a_law_refuses_a_loop_that_it_was_not_proven_for) {
  LawConfig law = design_controller(sampled_pendulum("mac", 0), {.precision = Precision::float64});
  BOOST_CHECK_THROW(make_law(law, {.delay = millisecond}), std::invalid_argument);
  BOOST_CHECK_THROW(make_law(law, {.single_precision = true}), std::invalid_argument);
  BOOST_TEST(certify(law).certified());
  law.model.B *= 2;
  BOOST_CHECK_THROW(certify(law), std::invalid_argument);
}

// x is multiplied by exp(a h) + (exp(a h) - 1) b k / a, which first exceeds 1 where a rises and b falls to a = 1.2 b.
BOOST_AUTO_TEST_CASE(the_margin_of_a_scalar_loop_brackets_its_closed_form) {
  const LawConfig law = design_controller({.name = "periodic",
                                           .model = {Matrix{{1.0}}, Matrix{{1.0}}},
                                           .alpha = 0.19,
                                           .K = Matrix{{-1.2}},
                                           .intervals = {100 * millisecond}});
  const Robustness found = assess_robustness(law, certify(law), {}, 0);
  BOOST_TEST(found.breaks_at.value() == 0.1);  // the first share that is tried above 1 / 11
  BOOST_TEST((found.proven > 0.03 && found.proven < 1.0 / 11), found.proven);
}

// For an integrator under deadbeat control, x runs in a line from one error to the next: its mean square is 2/3.
BOOST_AUTO_TEST_CASE(the_noise_gain_of_a_deadbeat_integrator_is_its_closed_form) {
  const LawConfig law = design_controller({.name = "periodic",
                                           .model = {Matrix{{0.0}}, Matrix{{1.0}}},
                                           .alpha = 1,
                                           .K = Matrix{{-1.0}},
                                           .intervals = {second}});
  BOOST_TEST(assess_robustness(law, certify(law), {}, 0).noise_gain.value() == std::sqrt(2.0 / 3),
             boost::test_tools::tolerance(0.1));
}

BOOST_AUTO_TEST_CASE(within_its_proven_margin_a_law_of_the_paper_comes_to_rest) {
  int with_margin = 0;
  for (int trial = 0; trial < 12; ++trial) {
    RandomStream random(trial, "margins");
    const LawConfig law = random_law(random, random.between(1, 3), 1, trial % 2 == 0 ? "mac" : "self_triggered");
    const double share = kind_of(law).proven_margin(law, certify(law), 0, false);
    with_margin += share > 1e-4 ? 1 : 0;
    const LinearSystem plant = plant_near(law.model, share, true, random);
    const auto controller = make_law(law);
    for (int state = 0; state < 20 && share > 0; ++state) {
      const Vector x = random_matrix(random, plant.states(), 1);
      const Decision& decision = controller->decide({x, Vector::Zero(1)});
      const Hold hold = discretise(plant, to_seconds(decision.interval));
      BOOST_TEST(norm_inf(law.P * Vector(hold.F * x + hold.G * decision.input)) < norm_inf(law.P * x));
    }
  }
  BOOST_TEST(with_margin >= 6);
}

BOOST_AUTO_TEST_SUITE_END()
