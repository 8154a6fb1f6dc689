#include "support/rigs.hpp"

#include <attensim/nodes/ports.hpp>
#include <attensim/plant/plant.hpp>

#include <tlm_utils/simple_initiator_socket.h>
#include <boost/test/unit_test.hpp>

using namespace attensim;
using namespace attensim::test;

namespace {

struct PlantRig : sc_core::sc_module {
  PlantRig(const sc_core::sc_module_name& name, const PlantConfig& config) : sc_module(name), plant("plant", config) {
    reader.bind(plant.state_socket);
    writer.bind(plant.input_socket);
  }
  void apply(double input) {
    Vector u{{input}};
    access_plant(writer, tlm::TLM_WRITE_COMMAND, u);
  }

  Plant plant;
  tlm_utils::simple_initiator_socket<PlantRig> reader{"reader"};
  tlm_utils::simple_initiator_socket<PlantRig> writer{"writer"};
};

PlantConfig first_order_lag(Integration integrator, Nanoseconds step) {
  return {.system = {Matrix{{-2.0}}, Matrix{{2.0}}}, .x0 = Vector{{1.0}}, .integrator = integrator, .step = step};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(plant_module)

BOOST_AUTO_TEST_CASE(an_input_between_steps_acts_from_its_exact_instant) {
  PlantRig exact("exact", first_order_lag(Integration::exact, 100 * millisecond));
  PlantRig coarse("coarse", first_order_lag(Integration::rk4, 20 * millisecond));
  PlantRig fine("fine", first_order_lag(Integration::rk4, 10 * millisecond));
  run_for(123'456'789);
  for (PlantRig* rig : {&exact, &coarse, &fine}) rig->apply(3);
  run_for(876'543'211);
  const double expected = std::exp(-2.0) + 3 * -std::expm1(-2 * 0.876543211);
  const auto error = [&](PlantRig& rig) { return std::abs(rig.plant.state()[0] - expected); };
  BOOST_TEST(error(exact) < 1e-14);
  BOOST_TEST(error(coarse) < 1e-7);
  BOOST_CHECK_CLOSE(error(coarse) / error(fine), 16, 10);  // fourth order
}

BOOST_AUTO_TEST_CASE(a_step_shows_the_input_that_starts_there) {
  PlantRig rig("rig", first_order_lag(Integration::exact, 10));
  std::vector<double> inputs;
  Subscriptions subscriptions;
  subscriptions.add(rig.plant.points, [&](const PlantPoint& point) { inputs.push_back(point.u[0]); });
  run_for(10);
  BOOST_TEST(rig.plant.state()[0] < 1);
  rig.apply(5);
  run_for(10);
  rig.plant.conclude();
  BOOST_TEST(inputs == (std::vector<double>{0, 5, 5}), boost::test_tools::per_element());
}

BOOST_AUTO_TEST_SUITE_END()
