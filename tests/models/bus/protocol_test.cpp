#include <attensim/bus/protocol.hpp>
#include <attensim/bus/slot_table.hpp>

#include <boost/test/unit_test.hpp>

using namespace attensim;

BOOST_AUTO_TEST_SUITE(protocol_kinds)

BOOST_AUTO_TEST_CASE(a_protocol_has_the_keys_for_what_it_offers) {
  for (const std::string_view name : bus_protocols().names()) {
    BOOST_TEST_CONTEXT(name) {
      const ProtocolKind& kind = bus_protocols().at(name);
      BOOST_TEST(kind.uses_bus_key("error_rate") == kind.has_error_frames());
      BOOST_TEST(kind.uses_bus_key("slots") == kind.has_slots());
      BOOST_TEST(kind.uses_message_key("fd") == kind.has_fd_frames());
    }
  }
}

BOOST_AUTO_TEST_CASE(every_protocol_bounds_each_frame_by_no_less_than_its_cost) {
  const auto frame = [](const char* name, std::uint32_t id, int bytes, const char* owner) {
    return Message{.name = name, .id = id, .bytes = bytes, .owner = owner, .node = "here", .to = "there"};
  };
  const std::vector<Sender> senders{{{frame("a", 1, 8, "")}, 10 * millisecond, 0, false},
                                    {{frame("b.0", 2, 8, "b"), frame("b.1", 3, 2, "b")}, 20 * millisecond, 0, true}};
  for (const std::string_view name : bus_protocols().names()) {
    BOOST_TEST_CONTEXT(name) {
      const auto protocol = make_protocol({.protocol = std::string(name),
                                           .slot = millisecond,
                                           .slots = {"a", "b"},
                                           .network = {.links = {{"here", "there"}}}});
      const Traffic traffic = protocol->traffic_of(senders);
      const TrafficBounds bounds = protocol->analyse(traffic);
      BOOST_TEST_REQUIRE(bounds.responses.size() == 3U);
      for (std::size_t i = 0; i < 3; ++i) BOOST_TEST(bounds.responses[i].value_or(-1) >= traffic.demands[i].cost);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_slot_table_names_every_sender_and_no_other) {
  const auto fault_of = [](const std::vector<std::string>& slots) {
    const std::vector<std::string_view> senders{"a", "b"};
    const std::optional<SlotFault> fault = find_slot_fault(slots, senders);
    if (!fault) return std::string("none");
    return std::string(fault->name) + (fault->slot ? " in slot " + std::to_string(*fault->slot) : " has no slot");
  };
  BOOST_TEST(fault_of({"a", "", "b", "a"}) == "none");
  BOOST_TEST(fault_of({"a", "c"}) == "c in slot 1");
  BOOST_TEST(fault_of({"a", ""}) == "b has no slot");
}

BOOST_AUTO_TEST_SUITE_END()
