#include "models/kernel/tlm_parts.hpp"

#include <tlm_utils/peq_with_cb_and_phase.h>
#include <tlm_utils/simple_target_socket.h>

using namespace attensim;
using namespace attensim::test;
using boost::test_tools::per_element;

namespace {

struct Receipt : ValueExtension<Receipt> {
  std::shared_ptr<int> token;
};

/// A non-blocking target that responds after 30 ns, and holds the payload for `linger` beyond that.
struct QueuedTarget : sc_core::sc_module {
  QueuedTarget(const sc_core::sc_module_name& name, Nanoseconds given) : sc_module(name), linger(given) {
    socket.register_nb_transport_fw(this, &QueuedTarget::nb_transport_fw);
  }

  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) {
    payload.acquire();
    auto receipt = std::make_unique<Receipt>();
    receipt->token = token;
    payload.set_auto_extension(receipt.release());
    queue.notify(payload, phase, delay + to_sc_time(30));
    return tlm::TLM_ACCEPTED;
  }

  void proceed(tlm::tlm_generic_payload& payload, const tlm::tlm_phase& due) {
    if (due == tlm::END_RESP) return payload.release();
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
    tlm::tlm_phase phase = tlm::BEGIN_RESP;
    sc_core::sc_time delay;
    BOOST_TEST(socket->nb_transport_bw(payload, phase, delay) == tlm::TLM_COMPLETED);
    if (linger == 0) return payload.release();
    queue.notify(payload, tlm::END_RESP, to_sc_time(linger));
  }

  tlm_utils::simple_target_socket<QueuedTarget> socket{"socket"};
  tlm_utils::peq_with_cb_and_phase<QueuedTarget> queue{this, &QueuedTarget::proceed};
  Nanoseconds linger;
  std::shared_ptr<int> token = std::make_shared<int>();  ///< shared with each receipt that is not yet freed
};

/// Gives one response to everything, on the return path or, through its socket's adapter, on the backward path.
struct FixedTarget : sc_core::sc_module {
  FixedTarget(const sc_core::sc_module_name& name, tlm::tlm_response_status given, bool at_once)
      : sc_module(name), status(given) {
    socket.register_b_transport(this, &FixedTarget::b_transport);
    if (at_once) socket.register_nb_transport_fw(this, &FixedTarget::nb_transport_fw);
  }

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& /*delay*/) {
    payload.set_response_status(status);
    ++calls;
  }
  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& payload, tlm::tlm_phase& /*phase*/,
                                     sc_core::sc_time& delay) {
    b_transport(payload, delay);
    return tlm::TLM_COMPLETED;
  }

  tlm_utils::simple_target_socket<FixedTarget> socket{"socket"};
  tlm::tlm_response_status status;
  int calls = 0;
};

}  // namespace

BOOST_AUTO_TEST_SUITE(bus_contracts)

BOOST_AUTO_TEST_CASE(a_lent_memory_manager_is_taken_back_after_the_last_release) {
  Bus bus("bus", {.protocol = "on_chip"});
  QueuedTarget slow("slow", 500);
  QueuedTarget prompt("prompt", 0);
  Instants ends;
  const auto write_twice = [&](const QueuedTarget& target, std::uint64_t address) {
    return [&ends, &target, address](Caller& self) {
      Transaction write(tlm::TLM_WRITE_COMMAND, address, {1});
      FrameExtension sticky;
      write.set_extension(&sticky);
      for (int pass = 0; pass < 2; ++pass) {
        ends.push_back(self.blocking(write));
        BOOST_TEST((write.is_response_ok() && !write.has_mm() && write.get_ref_count() == 0));
        BOOST_TEST((write.get_extension<Receipt>() == nullptr && target.token.use_count() == 1));
        BOOST_TEST(write.get_extension<FrameExtension>() == &sticky);
      }
      write.clear_extension(&sticky);
    };
  };
  Caller first("first", write_twice(slow, 0));
  Caller other("other", write_twice(prompt, 8));
  bus.attach_initiator(first.socket, 1);
  bus.attach_initiator(other.socket, 2);
  bus.attach_target(slow.socket, 0, 8);
  bus.attach_target(prompt.socket, 8, 8);
  run_for(2000);
  // Each takes 60 ns. Only the caller waits for a late release, not the bus.
  BOOST_TEST(ends == (Instants{120, 180, 560, 1120}), per_element());
}

BOOST_AUTO_TEST_CASE(an_error_of_any_overlapping_target_is_the_response) {
  constexpr int targets_each = 3;
  Bus bus("bus", {.protocol = "on_chip"});
  std::deque<FixedTarget> targets;
  std::uint64_t addresses = 0;
  for (const bool at_once : {true, false}) {
    for (int failing = 0; failing < targets_each; ++failing, ++addresses) {
      for (int i = 0; i < targets_each; ++i) {
        targets.emplace_back(sc_core::sc_gen_unique_name("target"),
                             i == failing ? tlm::TLM_COMMAND_ERROR_RESPONSE : tlm::TLM_OK_RESPONSE, at_once);
        bus.attach_target(targets.back().socket, addresses, 1);
      }
    }
  }
  bus.attach_target(targets.emplace_back("sound", tlm::TLM_OK_RESPONSE, true).socket, addresses, 1);
  Caller caller("caller", [&](Caller& self) {
    for (std::uint64_t address = 0; address <= addresses; ++address) {
      Transaction write(tlm::TLM_WRITE_COMMAND, address, {1});
      self.blocking(write);
      BOOST_TEST(write.get_response_status() ==
                 (address < addresses ? tlm::TLM_COMMAND_ERROR_RESPONSE : tlm::TLM_OK_RESPONSE));
    }
  });
  bus.attach_initiator(caller.socket);
  run_for(1000);
  for (const FixedTarget& target : targets) BOOST_TEST(target.calls == 1);
}

BOOST_AUTO_TEST_CASE(what_a_protocol_cannot_carry_gets_an_error_and_takes_no_time) {
  struct Case {
    BusConfig config;
    std::size_t doubles;
    tlm::tlm_response_status error;
  };
  const std::vector<Case> cases{
      {{.protocol = "can"}, 2, tlm::TLM_BURST_ERROR_RESPONSE},
      {{.protocol = "can_fd"}, 9, tlm::TLM_BURST_ERROR_RESPONSE},
      {{.protocol = "tdma", .slot = millisecond, .slots = {"caller2.socket"}}, 2, tlm::TLM_BURST_ERROR_RESPONSE},
      {{.protocol = "tdma", .slot = 10, .slots = {"caller3.socket"}}, 1, tlm::TLM_GENERIC_ERROR_RESPONSE},
      {{.protocol = "tdma", .slot = millisecond, .slots = {"another"}}, 1, tlm::TLM_GENERIC_ERROR_RESPONSE}};
  std::deque<BusRig> rigs;
  std::deque<Caller> callers;
  for (const Case& refused : cases) {
    callers.emplace_back(("caller" + std::to_string(callers.size())).c_str(), [&refused](Caller& self) {
      Transaction write(tlm::TLM_WRITE_COMMAND, 1, std::vector<double>(refused.doubles));
      for (const auto transport : {&Caller::blocking, &Caller::non_blocking}) {
        for (const Nanoseconds delay : {0, 5}) {
          write.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
          const Nanoseconds due = now() + delay;
          BOOST_TEST((self.*transport)(write, delay) == due);
          BOOST_TEST(write.get_response_status() == refused.error);
        }
      }
    });
    rigs.emplace_back(refused.config, std::vector<Message>{}).bus.attach_initiator(callers.back().socket);
  }
  run_for(second);
  for (const BusRig& rig : rigs) BOOST_TEST(rig.frames.empty());
}

BOOST_AUTO_TEST_CASE(a_refusal_waits_for_an_open_response) {
  Bus bus("bus", {.protocol = "can", .bitrate = 1e9, .stuffing = Stuffing::worst_case});
  Caller caller("caller", [](Caller& self) {
    self.holds_responses = true;
    Transaction unheard(tlm::TLM_READ_COMMAND, 1, {0});
    Transaction oversized(tlm::TLM_WRITE_COMMAND, 1, {1, 2});
    self.non_blocking(unheard);
    BOOST_TEST(unheard.get_response_status() == tlm::TLM_ADDRESS_ERROR_RESPONSE);
    BOOST_TEST(self.send(oversized, tlm::BEGIN_REQ) == tlm::TLM_UPDATED);
    sc_core::wait(to_sc_time(100));
    self.send(unheard, tlm::END_RESP);
    sc_core::wait(self.answered);
    BOOST_TEST(oversized.get_response_status() == tlm::TLM_BURST_ERROR_RESPONSE);
  });
  bus.attach_initiator(caller.socket);
  run_for(1000);
  BOOST_TEST(caller.responses == (Instants{135, 235}), per_element());
}

BOOST_AUTO_TEST_CASE(a_periodic_message_that_is_refused_does_not_vanish) {
  const BusRig rig({.protocol = "can"}, {make_message("wide", 1, 9, millisecond)});
  BOOST_CHECK_EXCEPTION(run_for(millisecond), sc_core::sc_report, [](const sc_core::sc_report& report) {
    return std::string_view(report.what()).find("TLM_BURST_ERROR_RESPONSE") != std::string_view::npos;
  });
}

BOOST_AUTO_TEST_SUITE_END()
