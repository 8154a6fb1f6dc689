#include <attensim/plant/dynamics.hpp>

#include <boost/test/unit_test.hpp>

using namespace attensim;

BOOST_AUTO_TEST_SUITE(plant_dynamics)

BOOST_AUTO_TEST_CASE(a_fork_foretells_the_noise_without_using_it_up) {
  for (const Integration integrator : {Integration::exact, Integration::rk4}) {
    const PlantConfig config{.system = {Matrix{{-2.0}}, Matrix{{2.0}}},
                             .x0 = Vector{{1.0}},
                             .integrator = integrator,
                             .process_noise = Vector{{0.5}}};
    const auto run = [&](Dynamics& dynamics) {
      Vector x = config.x0;
      for (const Nanoseconds span : {config.step, config.step / 3}) dynamics.advance(x, Vector{{3.0}}, span);
      return x[0];
    };
    const auto dynamics = make_dynamics(config, RandomStream(1, "noise"));
    const double earlier = run(*dynamics);
    const double foretold = run(*dynamics->fork());
    BOOST_TEST(foretold != earlier);
    BOOST_TEST(run(*dynamics) == foretold);
  }
}

BOOST_AUTO_TEST_SUITE_END()
