#include "support/rigs.hpp"

#include <boost/test/unit_test.hpp>

using namespace attensim;
using namespace attensim::test;
using boost::test_tools::per_element;

BOOST_AUTO_TEST_SUITE(bus_module)

BOOST_AUTO_TEST_CASE(the_second_frame_is_the_worst_in_davis_2007) {
  // Seven bytes take 1 ms at 125 kbit/s.
  BusRig rig({.bitrate = 125e3, .stuffing = Stuffing::worst_case},
             {make_message("C", 3, 7, 3500 * microsecond), make_message("B", 2, 7, 3500 * microsecond),
              make_message("A", 1, 7, 2500 * microsecond)});
  run_for(7 * millisecond + 1);
  BOOST_TEST(rig.ends["C"] == (Instants{3 * millisecond, 7 * millisecond}), per_element());
}

BOOST_AUTO_TEST_CASE(a_frame_queued_as_the_bus_falls_idle_competes) {
  constexpr Nanoseconds frame = 55 * microsecond;
  std::vector<Message> messages{make_message("first", 2, 0, second), make_message("low", 3, 0, second),
                                make_message("urgent", 1, 0, second, frame)};
  std::deque<BusRig> rigs;
  do {
    rigs.emplace_back(BusConfig{.bitrate = 1e6, .stuffing = Stuffing::worst_case}, messages);
  } while (std::ranges::next_permutation(messages, {}, &Message::name).found);
  run_for(millisecond);
  for (BusRig& rig : rigs) {
    const Instants ends{rig.ends["first"].at(0), rig.ends["urgent"].at(0), rig.ends["low"].at(0)};
    BOOST_TEST(ends == (Instants{frame, 2 * frame, 3 * frame}), per_element());
  }
}

BOOST_AUTO_TEST_SUITE_END()
