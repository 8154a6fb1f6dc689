#include <attensim/nodes/loop_link.hpp>

#include <boost/test/unit_test.hpp>

using namespace attensim;

BOOST_AUTO_TEST_SUITE(nodes)

BOOST_AUTO_TEST_CASE(messages_survive_the_wire) {
  const BusConfig can;
  const LoopLink link({{.loop = "a", .first_id = 0x100, .single_precision = true}, {{&can}}, 2, 1},
                      {.intervals = {second}, .watchdog = second});
  BOOST_TEST(link.format.sample_frames().size() == 2U);
  BOOST_TEST(link.format.command_frames().front().id == 0x102U);

  std::vector<double> reals(ATTN_SENSOR_REALS(2, 1) + ATTN_CONTROLLER_REALS(2, 1));
  std::vector<unsigned char> bytes(2 * static_cast<std::size_t>(link.node_bytes()));
  attn_sensor sensor;
  attn_controller controller;
  attn_sensor_start(&sensor, &link.core(), nullptr, reals.data(), bytes.data());
  attn_controller_start(&controller, &link.core(), &reals[ATTN_SENSOR_REALS(2, 1)], &bytes[link.node_bytes()]);
  sensor.commands.accepted = 9;
  attn_sensor_sample(&sensor, 100 * second + 7, Vector{{1.0, -1e300}}.data());
  const attn_frame first = attn_frame_of(&link.core(), &sensor.outbox, 0);
  const attn_frame last = attn_frame_of(&link.core(), &sensor.outbox, 1);
  // 1.0f, across the second frame's tag
  BOOST_TEST((std::vector<int>{first.bytes[6], first.bytes[7], last.bytes[0], last.bytes[1], last.bytes[2]}) ==
             (std::vector<int>{0, 0, 1, 0x80, 0x3F}));

  BOOST_TEST(attn_controller_hear(&controller, 104 * second, last) == 0);  // out of order
  BOOST_TEST(attn_controller_hear(&controller, 104 * second, first) == 0);
  BOOST_TEST(attn_controller_hear(&controller, 104 * second, last) == 1);
  BOOST_TEST((controller.sample_ns == 100 * second + 7 && controller.held == 9));
  BOOST_TEST(controller.sample[1] == -std::numeric_limits<float>::max());
}

BOOST_AUTO_TEST_SUITE_END()
