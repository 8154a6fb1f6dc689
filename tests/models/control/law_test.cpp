#include "support/plants.hpp"

#include <attensim/control/attention_law.hpp>
#include <attensim/synthesis/design.hpp>

#include <boost/test/unit_test.hpp>

using namespace attensim;
using namespace attensim::test;

namespace {

/// dx/dt = x + u with V = |x|, where everything has a closed form.
LawConfig scalar_law(std::string_view solver) {
  return {.model = {Matrix{{1.0}}, Matrix{{1.0}}},
          .alpha = 1,
          .K = Matrix{{-3.0}},
          .P = Matrix{{1.0}},
          .beta = 10,
          .intervals = {100 * millisecond},
          .solver = std::string(solver)};
}

/// The input that takes the scalar plant from 1 to `target` in h seconds.
double input_reaching(double target, double h) { return (target - std::exp(h)) / std::expm1(h); }

Decision decide_once(const LawConfig& config, const Vector& x, int granted = 0) {
  return make_law(config)->decide({x, Vector::Zero(config.model.inputs()), granted});
}

}  // namespace

BOOST_AUTO_TEST_SUITE(control_laws)

BOOST_AUTO_TEST_CASE(selections_have_their_closed_forms) {
  for (const auto solver : lp::solvers().names()) {
    LawConfig law = scalar_law(solver);
    const double smallest = input_reaching(std::exp(-0.1), 0.1);
    BOOST_CHECK_CLOSE_FRACTION(decide_once(law, Vector{{1.0}}).input[0], (smallest - 10) / 2, 1e-9);
    law.saturation = Vector{{8.0}};
    BOOST_CHECK_CLOSE_FRACTION(decide_once(law, Vector{{2.0}}).input[0], (2 * smallest - 8) / 2, 1e-9);
    law.select = Selection::min_input;
    BOOST_CHECK_CLOSE_FRACTION(decide_once(law, Vector{{1.0}}).input[0], smallest, 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(mac_waits_until_the_first_input_would_overshoot) {
  for (const auto solver : lp::solvers().names()) {
    LawConfig law = scalar_law(solver);
    law.intervals.clear();
    for (int k = 1; k <= 30; ++k) law.intervals.push_back(k * 50 * millisecond);
    Nanoseconds longest = 0;
    for (const Nanoseconds interval : law.intervals) {
      const double h = to_seconds(interval);
      if (input_reaching(-std::exp(-h), h) <= input_reaching(std::exp(-0.05), 0.05)) longest = interval;
    }
    BOOST_TEST(longest == 900 * millisecond);
    BOOST_TEST(decide_once(law, Vector{{-7.0}}).interval == longest);
  }
}

BOOST_AUTO_TEST_CASE(aac_decays_as_fast_as_beta_allows) {
  for (const auto solver : lp::solvers().names()) {
    LawConfig law = scalar_law(solver);
    law.name = "aac";
    law.beta = 5;
    law.rates = {1, 2, 3, 4, 5, 6, 7};
    // u = -5 gives x(0.1) = 0.579, a rate of 5.46.
    BOOST_TEST(decide_once(law, Vector{{1.0}}).rate == 5);
  }
}

BOOST_AUTO_TEST_CASE(without_a_feasible_input_the_least_bad_is_held_briefly) {
  for (const auto solver : lp::solvers().names()) {
    for (const char* name : {"mac", "aac"}) {
      LawConfig law = scalar_law(solver);
      law.name = name;
      law.rates = {1, 2};
      law.beta = 1.5;
      law.K(0, 0) = 0;
      law.intervals.push_back(second);
      const Decision decision = decide_once(law, Vector{{2.0}}, 1);
      BOOST_TEST(decision.status == DecisionStatus::infeasible);
      BOOST_TEST(decision.interval == 100 * millisecond);
      BOOST_CHECK_CLOSE_FRACTION(decision.input[0], -3, 1e-9);
    }
  }
}

BOOST_AUTO_TEST_CASE(decisions_keep_their_promise_at_every_scale) {
  RandomStream random(1, "scales");
  for (LawConfig law : {design_controller(reactor_mac()), design_controller(reactor_aac())}) {
    for (const auto solver : lp::solvers().names()) {
      law.solver = solver;
      for (int trial = 0; trial < 40; ++trial) {
        const Vector x = random_matrix(random, 4, 1);
        const Decision plain = decide_once(law, x, trial % 6);
        BOOST_TEST(plain.status == DecisionStatus::ok);
        for (const double scale : {1e-200, 1e-8, 1e12}) {
          const Decision scaled = decide_once(law, scale * x, trial % 6);
          BOOST_TEST((scaled.interval == plain.interval && scaled.rate == plain.rate));
          BOOST_TEST(worst_decay_ratio(law, scale * x, scaled) <= 1 + 1e-9);
          BOOST_TEST(norm_inf(scaled.input) <= law.beta * scale * norm_inf(x));
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_vanishing_state_is_at_rest) {
  const LawConfig law = design_controller(reactor_mac());
  for (const double size : {0.0, 5e-324, 1e-300}) {
    const Decision decision = decide_once(law, Vector::Constant(4, size));
    BOOST_TEST(decision.status == DecisionStatus::at_rest);
    BOOST_TEST(norm_inf(decision.input) <= 4 * size);
  }
}

BOOST_AUTO_TEST_CASE(a_wrong_answer_from_the_solver_is_not_applied) {
  struct Liar final : lp::Solver {
    attn_answer solve(const attn_query& /*query*/, double* u) override {
      u[0] = 0.5;
      return {ATTN_SOLVED, 1, 0};
    }
  };
  const LawConfig config = scalar_law("lp_solve");
  AttentionLaw law(decay_law(config), {}, std::make_unique<Liar>());
  BOOST_TEST(law.decide({Vector{{1.0}}, Vector{{0.0}}}).input[0] == -3);
}

BOOST_AUTO_TEST_CASE(the_iteration_limit_holds_and_leaves_a_safe_input) {
  RandomStream random(1, "limit");
  LawConfig config = design_controller(reactor_aac());
  config.intervals.resize(3);
  for (const auto solver : lp::solvers().names()) {
    config.solver = solver;
    int limited = 0;
    for (config.iteration_limit = 1; config.iteration_limit <= 12; ++config.iteration_limit) {
      const auto law = make_law(config);
      for (int trial = 0; trial < 20; ++trial) {
        const Vector x = random_matrix(random, 4, 1);
        const Decision& decision = law->decide({x, Vector::Zero(2), 2});
        BOOST_TEST(decision.work.iterations <= config.iteration_limit);
        BOOST_TEST(worst_decay_ratio(config, x, decision) <= 1 + 1e-9);
        limited += decision.status == DecisionStatus::limited ? 1 : 0;
      }
    }
    BOOST_TEST(limited > 20);
  }
}

BOOST_AUTO_TEST_CASE(float32_on_the_wire_does_not_cost_the_guarantee) {
  // min_input sits on the boundary, where any rounding that is not allowed for shows.
  LawConfig config = design_controller(reactor_mac());
  config.select = Selection::min_input;
  const auto law = make_law(config, {.single_precision = true});
  RandomStream random(1, "float32");
  for (int trial = 0; trial < 200; ++trial) {
    const Vector x = random_matrix(random, 4, 1);
    Decision decision = law->decide({x.cast<float>().cast<double>(), Vector::Zero(2)});
    decision.input = decision.input.cast<float>().cast<double>();
    BOOST_TEST(worst_decay_ratio(config, x, decision) <= 1);
  }
}

BOOST_AUTO_TEST_SUITE_END()
