#include "models/kernel/tlm_parts.hpp"

#include <attensim/plant/plant.hpp>

using namespace attensim;
using namespace attensim::test;
using boost::test_tools::per_element;

namespace {

/// Two states that count the nanoseconds for which their inputs are 1.
PlantConfig two_counters() {
  return {.system = {Matrix::Zero(2, 2), 1e9 * Matrix::Identity(2, 2)}, .x0 = Vector::Zero(2), .step = 64};
}

Transaction inputs(double first, double other, std::uint64_t address = 0) {
  return {tlm::TLM_WRITE_COMMAND, address, {first, other}};
}

Transaction states(std::uint64_t address = 0) { return {tlm::TLM_READ_COMMAND, address, {-1, -1}}; }

bool holds(const Transaction& read, double first, double other) {
  return read.is_response_ok() && std::abs(read.values[0] - first) < 1e-9 && std::abs(read.values[1] - other) < 1e-9;
}

/// Calls once, from a method.
struct MethodCaller : sc_core::sc_module {
  SC_HAS_PROCESS(MethodCaller);
  MethodCaller(const sc_core::sc_module_name& name, std::function<void()> given)
      : sc_module(name), script(std::move(given)) {
    SC_METHOD(run);
  }
  void run() { script(); }
  std::function<void()> script;
};

}  // namespace

BOOST_AUTO_TEST_SUITE(plant_sockets)

BOOST_AUTO_TEST_CASE(a_plant_sits_on_a_bus_at_any_address) {
  constexpr std::uint64_t base = 0x1'4000'0004;
  Bus bus("bus", {.protocol = "on_chip"});
  Plant plant("plant", two_counters());
  Caller caller("caller", [](Caller& self) {
    for (const auto transport : {&Caller::blocking, &Caller::non_blocking}) {
      const Nanoseconds third = now() / 3;
      const auto before = static_cast<double>(third);
      Transaction start = inputs(1, 2, base + 16);
      Transaction stop = inputs(0, 0, base + 16);
      Transaction read = states(base);
      for (Transaction* transaction : {&start, &stop, &read}) (self.*transport)(*transaction, 0);
      BOOST_TEST(holds(read, before + 50, 2 * (before + 50)));  // a transfer takes five cycles
    }
  });
  bus.attach_initiator(caller.socket);
  bus.attach_target(plant.state_socket, base, 16);
  bus.attach_target(plant.input_socket, base + 16, 16);
  run_for(1000);
}

BOOST_AUTO_TEST_CASE(either_socket_may_stay_unbound_or_be_bound_through_a_parent) {
  struct Housing : sc_core::sc_module {
    explicit Housing(const sc_core::sc_module_name& name) : sc_module(name) { socket.bind(plant.state_socket); }
    tlm::tlm_target_socket<> socket{"socket"};
    Plant plant{"plant", two_counters()};
  };
  Bus bus("bus", {.protocol = "ideal"});
  Plant driven("driven", two_counters());
  Housing watched("watched");
  const Plant alone("alone", two_counters());
  Caller writer("writer", [](Caller& self) {
    Transaction write = inputs(1, 0);
    self.blocking(write);
  });
  Caller reader("reader", [](Caller& self) {
    Transaction read = states();
    BOOST_TEST(self.non_blocking(read, 7) == 7);
    BOOST_TEST(holds(read, 0, 0));
  });
  bus.attach_initiator(writer.socket);
  bus.attach_target(driven.input_socket, 0, 16);
  reader.socket.bind(watched.socket);
  run_for(100);
  BOOST_CHECK_CLOSE(driven.state()[0], 100, 1e-9);
}

BOOST_AUTO_TEST_CASE(accesses_act_at_their_times_in_whatever_order_they_come) {
  std::deque<Plant> plants;
  std::deque<Caller> callers;
  for (const auto transport : {&Caller::blocking, &Caller::non_blocking}) {
    Plant& plant = plants.emplace_back(sc_core::sc_gen_unique_name("plant"), two_counters());
    const auto read_ahead = [=](Caller& self) {
      Transaction read = states();
      BOOST_TEST((self.*transport)(read, 500) == 500);
      BOOST_TEST(holds(read, 200, 200));
    };
    const auto write_backwards = [=](Caller& self) {
      sc_core::wait(to_sc_time(10));
      Transaction write = inputs(0, 1);
      BOOST_TEST(self.blocking(write, 290) == 300);
      write.values[0] = 1;  // the plant must have kept its own copy
      write.values[1] = 0;
      BOOST_TEST((self.*transport)(write, 90) == 100);
    };
    callers.emplace_back(sc_core::sc_gen_unique_name("reader"), read_ahead).socket.bind(plant.state_socket);
    callers.emplace_back(sc_core::sc_gen_unique_name("writer"), write_backwards).socket.bind(plant.input_socket);
  }
  run_for(1000);
}

BOOST_AUTO_TEST_CASE(a_caller_that_cannot_wait_reads_a_forecast_that_binds_nobody) {
  Plant plant("plant", two_counters());
  Caller port("port");
  port.socket.bind(plant.state_socket);
  Instants points;
  Subscriptions subscriptions;
  subscriptions.add(plant.points, [&](const PlantPoint& point) { points.push_back(point.time); });
  Transaction read = states();
  const MethodCaller method("method", [&] {
    Transaction late = inputs(1, 1);
    Transaction early = inputs(2, 0);
    port.blocking(late, 70);
    BOOST_TEST(port.blocking(read, 100) == 100);
    port.blocking(early, 20);
  });
  run_for(10);
  BOOST_TEST((holds(read, 30, 30) && points.empty()));
  port.blocking(read, 90);  // from sc_main
  BOOST_TEST(holds(read, 130, 30));
  run_for(100);
  plant.conclude();
  BOOST_TEST(points == (Instants{0, 10, 20, 64, 70, 100, 110}), per_element());
  BOOST_CHECK_CLOSE(plant.state()[0], 140, 1e-9);
}

BOOST_AUTO_TEST_CASE(a_forecast_has_the_noise_and_the_kicks_that_then_come) {
  PlantConfig config = two_counters();
  config.process_noise = Vector{{1e4, 1e4}};
  config.kicks = {{30, Vector{{5, 5}}}};
  Plant plant("plant", config);
  Caller port("port");
  port.socket.bind(plant.state_socket);
  Transaction read = states();
  const MethodCaller method("method", [&] { port.blocking(read, 150); });
  std::map<Nanoseconds, Vector> course;
  Subscriptions subscriptions;
  subscriptions.add(plant.points, [&](const PlantPoint& point) { course[point.time] = point.x; });
  run_for(200);
  plant.conclude();
  BOOST_TEST((holds(read, course.at(150)[0], course.at(150)[1]) && !holds(read, 5, 5)));
}

BOOST_AUTO_TEST_CASE(byte_enables_select_and_what_cannot_be_done_gets_its_error) {
  Plant plant("plant", two_counters());
  Caller caller("caller", [](Caller& self) {
    std::array<unsigned char, 16> last_half{};
    std::fill(last_half.begin() + 8, last_half.end(), TLM_BYTE_ENABLED);
    const auto transport = [&](Transaction& transaction, unsigned char* enables, unsigned count, Nanoseconds delay) {
      transaction.set_byte_enable_ptr(enables);
      transaction.set_byte_enable_length(count);
      self.blocking(transaction, delay);
      return transaction.get_response_status();
    };
    Transaction write = inputs(9, 1);
    write.set_streaming_width(0);  // as in a payload whose width was never set
    BOOST_TEST(transport(write, last_half.data(), 16, 0) == tlm::TLM_OK_RESPONSE);
    write.values[1] = 9;
    BOOST_TEST(transport(write, last_half.data(), 4, 5) == tlm::TLM_OK_RESPONSE);  // repeated, these enable nothing
    BOOST_TEST(transport(write, last_half.data(), 0, 0) == tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE);
    write.set_streaming_width(8);
    BOOST_TEST(transport(write, nullptr, 0, 0) == tlm::TLM_BURST_ERROR_RESPONSE);
    write.set_data_length(8);
    BOOST_TEST(transport(write, nullptr, 0, 0) == tlm::TLM_BURST_ERROR_RESPONSE);
    Transaction read = states();
    transport(read, last_half.data(), 16, 10);
    BOOST_TEST(holds(read, -1, 10));
    transport(read, nullptr, 0, 0);
    BOOST_TEST(holds(read, 0, 10));
  });
  caller.socket.bind(plant.input_socket);
  run_for(100);
}

BOOST_AUTO_TEST_SUITE_END()
