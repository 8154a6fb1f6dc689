#include "support/rigs.hpp"

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>
#include <boost/test/unit_test.hpp>

using namespace attensim;
using namespace attensim::test;
using boost::test_tools::per_element;

namespace {

/// A blocking target that takes 30 ns: 10 by waiting and 20 by annotation.
struct Memory : sc_core::sc_module {
  explicit Memory(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.register_b_transport(this, &Memory::b_transport);
  }

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    wait(to_sc_time(10));
    delay += to_sc_time(20);
    if (payload.is_write()) std::memcpy(&word, payload.get_data_ptr(), sizeof word);
    if (payload.is_read()) std::memcpy(payload.get_data_ptr(), &word, sizeof word);
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
  }

  tlm_utils::simple_target_socket<Memory> socket{"socket"};
  std::uint32_t word = 0;
};

struct Access : tlm::tlm_generic_payload {
  Access(tlm::tlm_command command, std::uint64_t address, std::uint32_t value = 0) : word(value) {
    set_command(command);
    set_address(address);
    set_data_ptr(reinterpret_cast<unsigned char*>(&word));
    set_data_length(sizeof word);
  }
  std::uint32_t word;
};

/// Runs a script. It holds each response open for 100 ns.
struct Master : sc_core::sc_module {
  SC_HAS_PROCESS(Master);
  Master(const sc_core::sc_module_name& name, std::function<void(Master&)> given)
      : sc_module(name), script(std::move(given)) {
    socket.register_nb_transport_bw(this, &Master::nb_transport_bw);
    SC_THREAD(run);
    SC_THREAD(end_responses);
  }

  void run() { script(*this); }

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) {
    BOOST_TEST((phase == tlm::BEGIN_RESP && open == nullptr && payload.is_response_ok()));
    open = &payload;
    responses.push_back(now() + static_cast<Nanoseconds>(delay.value()));
    began.notify();
    return tlm::TLM_ACCEPTED;
  }

  void end_responses() {
    for (;;) {
      wait(began);
      wait(to_sc_time(100));
      tlm::tlm_phase phase = tlm::END_RESP;
      sc_core::sc_time delay;
      socket->nb_transport_fw(*std::exchange(open, nullptr), phase, delay);
    }
  }

  tlm_utils::simple_initiator_socket<Master> socket{"socket"};
  std::function<void(Master&)> script;
  tlm::tlm_generic_payload* open = nullptr;
  sc_core::sc_event began;
  Instants responses;
};

}  // namespace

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

BOOST_AUTO_TEST_CASE(a_tdma_frame_waits_for_a_slot_of_its_own) {
  const BusConfig config{
      .protocol = "tdma", .bitrate = 1e9, .slot = 100, .slots = {"a", "", "b", "a"}, .overhead_bits = 16};
  BusRig rig(config, {make_message("a", 1, 1, 150), make_message("b", 2, 2, 1000, 201)});
  run_for(800);
  BOOST_TEST(rig.ends["a"] == (Instants{24, 324, 424, 724}), per_element());
  BOOST_TEST(rig.ends["b"] == (Instants{632}), per_element());
}

BOOST_AUTO_TEST_CASE(round_robin_shares_what_fixed_priority_does_not) {
  const std::vector load{make_message("greedy", 1, 4, 20), make_message("meek", 2, 4, 20)};
  BusRig fixed({.protocol = "on_chip"}, load);
  BusRig fair({.protocol = "on_chip", .arbitration = Arbitration::round_robin}, load);
  run_for(121);
  BOOST_TEST(fixed.ends["meek"].empty());
  BOOST_TEST(fair.ends["greedy"] == (Instants{20, 60, 100}), per_element());
  BOOST_TEST(fair.ends["meek"] == (Instants{40, 80, 120}), per_element());
}

BOOST_AUTO_TEST_CASE(blocking_masters_contend_for_a_users_target) {
  Bus bus("bus", {.protocol = "on_chip"});
  Memory memory("memory");
  Instants done;
  Master reader("reader", [&](Master& master) {
    sc_core::sc_time delay = to_sc_time(5);
    Access read(tlm::TLM_READ_COMMAND, 0x1000);
    master.socket->b_transport(read, delay);
    done.push_back(now());
    Access stray(tlm::TLM_READ_COMMAND, 0x1004);
    master.socket->b_transport(stray, delay);
    BOOST_TEST(read.word == 42U);
    BOOST_TEST(stray.get_response_status() == tlm::TLM_ADDRESS_ERROR_RESPONSE);
  });
  Master writer("writer", [&](Master& master) {
    sc_core::sc_time delay = to_sc_time(5);
    Access write(tlm::TLM_WRITE_COMMAND, 0x1000, 42);
    master.socket->b_transport(write, delay);
    done.push_back(now());
  });
  bus.attach_initiator(reader.socket, 2);
  bus.attach_initiator(writer.socket, 1);
  bus.attach_target(memory.socket, 0x1000, 4);
  run_for(1000);
  BOOST_TEST(done == (Instants{55, 105}), per_element());  // two cycles of 10 ns and the memory's 30 ns, each
}

BOOST_AUTO_TEST_CASE(a_non_blocking_master_gets_one_response_at_a_time) {
  Bus bus("bus", {.protocol = "on_chip"});
  Memory memory("memory");
  std::array accesses{Access(tlm::TLM_WRITE_COMMAND, 0, 7), Access(tlm::TLM_READ_COMMAND, 0)};
  Master master("master", [&](Master& self) {
    for (Access& access : accesses) {
      tlm::tlm_phase phase = tlm::BEGIN_REQ;
      sc_core::sc_time delay = to_sc_time(5);
      BOOST_TEST((self.socket->nb_transport_fw(access, phase, delay) == tlm::TLM_UPDATED && phase == tlm::END_REQ));
    }
  });
  bus.attach_initiator(master.socket);
  bus.attach_target(memory.socket, 0, 4);
  run_for(1000);
  BOOST_TEST(master.responses == (Instants{55, 155}), per_element());
  BOOST_TEST(accesses[1].word == 7U);
}

BOOST_AUTO_TEST_SUITE_END()
