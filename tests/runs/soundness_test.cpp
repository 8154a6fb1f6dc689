#include "support/plants.hpp"
#include "support/program.hpp"
#include "support/random_scenario.hpp"

#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/scenario/write.hpp>
#include <attensim/synthesis/feedback_gain.hpp>

using namespace attensim;
using namespace attensim::test;

namespace {

struct SampledLoop {
  Json scenario;
  double growth;  ///< of its slowest mode, over the whole run
};

/// Periodic control that is made for a model, on a plant that differs from it by up to 60%, often with noise.
SampledLoop random_sampled_loop(RandomStream& random) {
  const Index n = random.between(1, 4);
  const Index m = random.between((n + 1) / 2, 2);
  const LinearSystem model{random_matrix(random, n, n), random_matrix(random, n, m)};
  const double error = 0.6 * random.uniform();
  const auto perturbed = [&](const Matrix& M) {
    return Matrix(M + error * M.cwiseProduct(random_matrix(random, M.rows(), M.cols())));
  };
  const LinearSystem plant{perturbed(model.A), perturbed(model.B)};
  const Matrix K = lqr_gain(model, Matrix::Identity(n, n), Matrix::Identity(m, m), 0.2);
  const Nanoseconds period = random.between(2, 20) * 5 * millisecond;
  const std::int64_t steps = random.between(100, 600);

  Json given{{"A", matrix_json(plant.A)},
             {"B", matrix_json(plant.B)},
             {"model", {{"A", matrix_json(model.A)}, {"B", matrix_json(model.B)}}},
             {"x0", vector_json(random_matrix(random, n, 1))},
             {"step", format_time(period)}};
  if (random.uniform() < 0.6) given["noise"]["std"] = std::pow(10, -6 * random.uniform());
  if (random.uniform() < 0.6) given["disturbance"]["std"] = std::pow(10, -6 * random.uniform());
  const Json controller{
      {"law", "periodic"}, {"alpha", 0.05}, {"K", matrix_json(K)}, {"intervals", format_time(period)}};
  const Hold hold = discretise(plant, to_seconds(period));
  return {
      {{"duration", format_time(steps * period)}, {"loops", {{"a", {{"plant", given}, {"controller", controller}}}}}},
      std::pow(spectral_radius(hold.F + hold.G * K), steps)};
}

/// A timer's job then takes the sample before, whose age no bound covers.
bool reuses_samples(const Run& run, const std::string& loop) {
  return run.json("scenario.json")["loops"][loop]["platform"].value("trigger", "") == "timer" &&
         std::ranges::any_of(run.table("frames.csv"), [&](const CsvRow& frame) {
           return frame["status"] == "lost" && frame["message"].starts_with(loop + ".");
         });
}

void check_promises(Json (*draw)(RandomStream&), int count) {
  int holding = 0;
  int envelopes = 0;
  for (int trial = 0; trial < count; ++trial) {
    RandomStream random(trial, "whole scenarios");
    const Json scenario = draw(random);
    BOOST_TEST_CONTEXT("trial " << trial << ": " << scenario.dump()) {
      const Run run(scratch_file("s.json", scenario.dump()));
      const Json design = run.json("design.json");
      check_against_bounds(run, "cpus", "tasks");
      check_against_bounds(run, "buses", "messages");
      if (design["holds"]) {
        ++holding;
        BOOST_TEST(run.status == 0, run.out);
      }
      for (const auto& [name, loop] : design["loops"].items()) {
        if (const Json& bound = loop["delay_bound_ns"]; !bound.is_null())
          BOOST_TEST(
              (run.total("/loops/" + name + "/worst_delay_ns") <= bound.get<double>() || reuses_samples(run, name)),
              name);
        if (loop["holds"] && loop["not_covered"].empty())
          BOOST_TEST(!mentions(run.json("summary.json")["failures"].dump(), "loop " + name + ":"), run.out);
        if (loop["gain_from_start"].is_null()) continue;
        ++envelopes;
        BOOST_TEST(gain_reached(run, name, scenario["loops"][name]["controller"]["alpha"]) <=
                   loop["gain_from_start"].get<double>() * (1 + 1e-6));
      }
      fs::remove_all(run.folder);
    }
  }
  BOOST_TEST_MESSAGE(holding << " of " << count << " designs hold, and " << envelopes << " envelopes were checked");
  BOOST_TEST((holding > count / 4 && envelopes > count / 2));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(soundness)

BOOST_AUTO_TEST_CASE(what_design_promises_a_run_keeps) { check_promises(random_scenario, trials(80)); }

BOOST_AUTO_TEST_CASE(it_does_so_on_cores_locks_networks_gateways_and_drifting_clocks) {
  check_promises(random_hardware_scenario, trials(80));
}

BOOST_AUTO_TEST_CASE(the_verdict_agrees_with_the_poles_of_the_sampled_loop) {
  const int count = trials(300);
  int unstable = 0;
  int stable = 0;
  for (int trial = 0; trial < count; ++trial) {
    RandomStream random(trial, "sampled loops");
    const auto [scenario, growth] = random_sampled_loop(random);
    if (growth > 0.1 && growth < 100) continue;
    BOOST_TEST_CONTEXT("trial " << trial << ", growth " << growth << ": " << scenario.dump()) {
      const Run run(scratch_file("s.json", scenario.dump()), {}, "none");
      ++(growth > 1 ? unstable : stable);
      if (growth > 1) {
        BOOST_TEST(run.status == 1, run.out);
      } else if (run.json("design.json")["holds"]) {
        BOOST_TEST(run.status == 0, run.out);
      } else {
        BOOST_TEST(!mentions(run.json("summary.json")["failures"].dump(), "the state "), run.out);
      }
    }
  }
  BOOST_TEST_MESSAGE(unstable << " loops were clearly unstable, and " << stable << " clearly stable");
  BOOST_TEST((unstable > count / 20 && stable > count / 3));
}

BOOST_AUTO_TEST_SUITE_END()
