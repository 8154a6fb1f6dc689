#include "support/random_scenario.hpp"
#include "support/rigs.hpp"

#include <attensim/bus/ethernet/topology.hpp>
#include <attensim/bus/protocol.hpp>

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>
#include <boost/test/unit_test.hpp>

using namespace attensim;
using namespace attensim::test;

namespace {

Message from_node(const std::string& node, Message message) {
  message.node = node;
  return message;
}

Message stream(const std::string& from, int pcp, int frame_bytes, Nanoseconds period, Nanoseconds offset = 0) {
  return {.name = from,
          .timing = {.period = period, .offset = offset},
          .node = from,
          .to = "sink",
          .pcp = pcp,
          .frame_bytes = frame_bytes};
}

/// Each sender has a link to one switch, and so has the sink.
BusConfig star(const std::vector<Message>& load, Network::Switch middle = {"sw"}) {
  BusConfig config{.protocol = "ethernet", .bitrate = 100e6, .network = {50, {std::move(middle)}, {{"sw", "sink"}}}};
  for (const Message& message : load) config.network.links.push_back({message.node, "sw"});
  return config;
}

std::pair<Nanoseconds, Nanoseconds> least_and_worst(const std::vector<FrameRecord>& frames) {
  std::pair<Nanoseconds, Nanoseconds> found{never, 0};
  for (const FrameRecord& frame : frames) {
    if (frame.status == FrameStatus::ok)
      found = {std::min(found.first, frame.end - frame.queued), std::max(found.second, frame.end - frame.queued)};
  }
  return found;
}

TrafficBounds bounds_of(const BusConfig& config, const std::vector<Message>& load) {
  std::vector<Sender> senders;
  senders.reserve(load.size());
  for (const Message& message : load)
    senders.push_back({{message}, message.timing.period, message.timing.jitter, false});
  const auto protocol = make_protocol(config);
  return protocol->analyse(protocol->traffic_of(senders));
}

std::vector<Network::Slot> random_schedule(RandomStream& random) {
  std::vector<Network::Slot> schedule(random.between(1, 4));
  for (Network::Slot& slot : schedule) {
    slot.length = random.between(1, 12);
    for (int pcp = 0; pcp < 3; ++pcp) {
      if (random.uniform() < 0.6) slot.open.push_back(pcp);
    }
  }
  return schedule;
}

/// Stations 0 to 4 on a ring of up to four switches.
BusConfig random_ring(RandomStream& random) {
  BusConfig config{.protocol = "ethernet", .bitrate = 100e6, .network = {.propagation = random.between(0, 1) * 50}};
  Network& network = config.network;
  const std::int64_t switches = random.between(1, 4);
  const auto switch_name = [&](std::int64_t k) { return "s" + std::to_string(k % switches); };
  for (std::int64_t k = 0; k < switches; ++k) {
    network.switches.push_back({switch_name(k), random.between(0, 1) * 4000, random.uniform() < 0.3 ? 2 : 1000});
    if (k + 1 < switches || switches > 2)
      network.links.push_back({switch_name(k), switch_name(k + 1), random.uniform() < 0.2 ? 1e9 : 0});
  }
  for (int k = 0; k < 5; ++k) network.links.push_back({switch_name(k), std::to_string(k)});
  for (Network::Link link : network.links) {
    if (random.uniform() < 0.3) std::swap(link.from, link.to);
    if (random.uniform() < 0.4)
      network.shapers.push_back({link.from, link.to, static_cast<int>(random.between(0, 2)),
                                 1e6 * static_cast<double>(random.between(10, 80))});
    if (random.uniform() > 0.3) continue;
    network.gates.push_back({link.from, link.to, random_schedule(random)});
    for (Network::Slot& slot : network.gates.back().schedule) slot.length *= 20 * microsecond;
  }
  return config;
}

struct Trial {
  std::vector<Message> load;
  TrafficBounds bounds;
};

/// Returns how many messages have a bound.
int check_bounds(std::deque<BusRig>& rigs, const std::vector<Trial>& trials) {
  int checked = 0;
  for (std::size_t k = 0; k < rigs.size(); ++k) {
    const auto& [load, bounds] = trials[k];
    rigs[k].bus.conclude();
    for (std::size_t i = 0; i < load.size(); ++i) {
      Nanoseconds worst = 0;
      bool overflowed = false;
      for (const FrameRecord& frame : rigs[k].frames[load[i].name]) {
        worst = std::max(worst, std::min(frame.end, now()) - frame.queued);
        overflowed = overflowed || frame.overflowed;
      }
      checked += bounds.responses[i] ? 1 : 0;
      BOOST_TEST(worst <= bounds.responses[i].value_or(never),
                 "trial " << k << ", " << load[i].name << ": " << worst << " > " << *bounds.responses[i]);
      BOOST_TEST((!overflowed || bounds.overflows[i]), "trial " << k << ", " << load[i].name);
    }
  }
  return checked;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(can_nodes)

BOOST_AUTO_TEST_CASE(a_fifo_or_a_full_mailbox_inverts_priorities) {
  // Each frame takes 55 us. The node's urgent frame comes while its lazy ones wait behind another node's.
  const std::vector<Message> load{make_message("first", 0x100, 0, second), make_message("middle", 0x101, 0, second),
                                  from_node("n", make_message("lazier", 0x301, 0, second)),
                                  from_node("n", make_message("lazy", 0x300, 0, second)),
                                  from_node("n", make_message("urgent", 0x010, 0, second, microsecond))};
  const std::vector<std::pair<BusNode, int>> places{{{"n"}, 2},
                                                    {{"n", BusNode::Queue::priority, 3}, 2},
                                                    {{"n", BusNode::Queue::priority, 2}, 4},
                                                    {{"n", BusNode::Queue::priority, 1}, 4},
                                                    {{"n", BusNode::Queue::fifo, 2}, 4},
                                                    {{"n", BusNode::Queue::fifo}, 5}};
  std::deque<BusRig> rigs;
  for (const auto& [node, place] : places)
    rigs.emplace_back(BusConfig{.bitrate = 1e6, .stuffing = Stuffing::worst_case, .nodes = {node}}, load);
  run_for(millisecond);
  for (std::size_t k = 0; k < rigs.size(); ++k) {
    BOOST_TEST(rigs[k].ends["urgent"].at(0) == places[k].second * 55 * microsecond);
    BOOST_TEST(rigs[k].ends["lazy"].at(0) < rigs[k].ends["lazier"].at(0));  // though that was handed in first
  }
}

BOOST_AUTO_TEST_CASE(no_frame_exceeds_its_bound) {
  RandomStream random(1, "nodes");
  std::deque<BusRig> rigs;
  std::vector<Trial> all;
  for (int trial = 0; trial < trials(200); ++trial) {
    BusConfig config{.bitrate = 1e6};
    for (const char* name : {"0", "1"})
      config.nodes.push_back(
          {name, static_cast<BusNode::Queue>(random.between(0, 1)), static_cast<int>(random.between(0, 3))});
    std::vector<Message> load(random.between(2, 9));
    for (std::uint32_t i = 0; i < load.size(); ++i) {
      load[i] = from_node(std::to_string(random.between(0, 3)),
                          make_message(std::to_string(i), i, static_cast<int>(random.between(0, 8)),
                                       random.between(300, 2000) * microsecond, random.between(0, 200) * microsecond));
      load[i].timing.jitter = random.between(0, 1) * random.between(0, millisecond);
    }
    all.push_back({load, bounds_of(config, load)});
    rigs.emplace_back(config, load);
  }
  run_for(100 * millisecond);
  BOOST_TEST(check_bounds(rigs, all) > 3 * std::ssize(rigs));
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(ethernet_networks)

// The figures are those of the validation test of INET's credit-based shaper, in inet-framework/inet.
BOOST_AUTO_TEST_CASE(the_credit_based_shaper_gives_inets_latencies) {
  const std::vector<Message> load{stream("critical", 7, 1522, 300'000), stream("high", 6, 322, 125'000),
                                  stream("medium", 5, 322, 250'000, 1), stream("best_effort", 0, 1518, 125'000)};
  BusConfig config = star(load, {"sw", 8000, 4});
  config.network.shapers = {{"sw", "sink", 6, 21'952'000}, {"sw", "sink", 5, 10'976'000}};
  BusRig rig(config, load);
  run_for(second);
  const std::vector<std::pair<Nanoseconds, Nanoseconds>> expected{
      {252'900, 375'780}, {60'900, 307'260}, {88'259, 535'939}};
  const TrafficBounds bounds = bounds_of(config, load);
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const auto [least, worst] = least_and_worst(rig.frames[load[i].name]);
    BOOST_TEST(least == expected[i].first);
    BOOST_TEST(worst == expected[i].second);
    BOOST_TEST(worst <= bounds.responses[i].value());
  }
  BOOST_TEST((bounds.overflows[3] && std::ranges::any_of(rig.frames["best_effort"], &FrameRecord::overflowed)));
}

BOOST_AUTO_TEST_CASE(a_gate_keeps_a_frames_time_under_any_other_load) {
  RandomStream random(1, "gated");
  std::deque<BusRig> rigs;
  for (int trial = 0; trial < 20; ++trial) {
    std::vector<Message> load{stream("gated", 7, 64, millisecond)};
    for (int pcp = 0; pcp < trial % 7; ++pcp)
      load.push_back(stream(std::to_string(pcp), pcp, static_cast<int>(random.between(64, 1522)),
                            random.between(125'000, 300'000)));
    BusConfig config = star(load);
    config.network.gates = {{"sw", "sink", {{{7}, 20'000}, {{0, 1, 2, 3, 4, 5, 6}, 980'000}}}};
    rigs.emplace_back(config, load);
  }
  run_for(50 * millisecond);
  for (BusRig& rig : rigs) {
    BOOST_TEST(rig.frames["gated"].size() == 50U);
    BOOST_TEST((least_and_worst(rig.frames["gated"]) == std::pair<Nanoseconds, Nanoseconds>(11'620, 11'620)));
  }
}

BOOST_AUTO_TEST_CASE(a_gate_answers_as_its_schedule_does_instant_by_instant) {
  RandomStream random(1, "gates");
  for (int trial = 0; trial < 500; ++trial) {
    const std::vector<Network::Slot> schedule = random_schedule(random);
    std::string open;
    while (open.size() < 600) {
      for (const Network::Slot& slot : schedule)
        open.append(slot.length, std::ranges::count(slot.open, 1) > 0 ? 'o' : '-');
    }
    const ethernet::Gate gate(schedule, 1);
    const Nanoseconds from = random.between(0, 100);
    const Nanoseconds length = random.between(1, 10);
    const std::size_t room = open.find(std::string(length, 'o'), from);
    BOOST_TEST(gate.next_room(from, length) == (room == std::string::npos ? never : static_cast<Nanoseconds>(room)));
    BOOST_TEST(gate.open_between(from, from + 70) == std::ranges::count(open.substr(from, 70), 'o'));
    const Nanoseconds after = gate.after_open(from, length);
    if (after == never) continue;
    BOOST_TEST((std::ranges::count(open.substr(from, after - from), 'o') == length && open[after - 1] == 'o'));
  }
}

BOOST_AUTO_TEST_CASE(no_frame_exceeds_its_bound_or_is_dropped_unforeseen) {
  RandomStream random(1, "networks");
  std::deque<BusRig> rigs;
  std::vector<Trial> all;
  for (int trial = 0; trial < trials(200); ++trial) {
    const BusConfig config = random_ring(random);
    std::vector<Message> load(random.between(2, 8));
    for (std::size_t i = 0; i < load.size(); ++i) {
      const std::int64_t from = random.between(0, 4);
      load[i] = stream(std::to_string(from), static_cast<int>(random.between(0, 2)),
                       static_cast<int>(random.between(64, 800)), random.between(200, 2000) * microsecond,
                       random.between(0, 100) * microsecond);
      load[i].name = "m" + std::to_string(i);
      load[i].to = std::to_string((from + random.between(1, 4)) % 5);
      load[i].burst = static_cast<int>(std::max<std::int64_t>(random.between(-4, 4), 1));
      load[i].timing.jitter = random.between(0, 1) * random.between(0, millisecond);
    }
    all.push_back({load, bounds_of(config, load)});
    rigs.emplace_back(config, load);
  }
  run_for(100 * millisecond);
  BOOST_TEST(check_bounds(rigs, all) > 2 * std::ssize(rigs));
}

BOOST_AUTO_TEST_CASE(a_plain_write_is_posted_and_reaches_only_its_station) {
  struct Station : sc_core::sc_module {
    SC_HAS_PROCESS(Station);
    explicit Station(const sc_core::sc_module_name& name) : sc_module(name) {
      in.register_b_transport(this, &Station::take);
      SC_THREAD(send);
    }
    void take(tlm::tlm_generic_payload& payload, sc_core::sc_time& /*delay*/) {
      arrivals.push_back(now() + *payload.get_data_ptr());
      wait(to_sc_time(10));
      payload.set_response_status(tlm::TLM_OK_RESPONSE);
    }
    void send() {
      for (const tlm::tlm_command command : {tlm::TLM_WRITE_COMMAND, tlm::TLM_READ_COMMAND}) {
        unsigned char byte = 7;
        tlm::tlm_generic_payload payload;
        payload.set_command(command);
        payload.set_data_ptr(&byte);
        payload.set_data_length(1);
        sc_core::sc_time delay;
        out->b_transport(payload, delay);
        responses.push_back(payload.is_response_ok() ? now() : -1);
        byte = 0;
      }
    }
    tlm_utils::simple_initiator_socket<Station> out{"out"};
    tlm_utils::simple_target_socket<Station> in{"in"};
    Instants arrivals;
    Instants responses;
  };
  Bus bus("net", star({stream("a", 0, 64, 1)}));
  Station sender("a");
  Station sink("sink");
  bus.attach_sender(sender.out, {.name = "plain", .node = "a", .to = "sink"});
  bus.attach_initiator(sink.out);  // which names no station
  bus.attach_receiver(sender.in, 0, 1, "a");
  bus.attach_receiver(sink.in, 0, 1, "sink");
  run_for(millisecond);
  BOOST_TEST((sender.responses == Instants{5760, -1} && sink.responses == Instants{-1, -1}));
  BOOST_TEST((sender.arrivals.empty() && sink.arrivals == Instants{11'620 + 7}));
}

BOOST_AUTO_TEST_SUITE_END()
