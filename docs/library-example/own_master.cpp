// A control loop on an on-chip bus, which it shares with a DMA engine and a memory of our own.
#include <attensim/controller/control_loop.hpp>
#include <attensim/cpu/periodic_task.hpp>
#include <attensim/synthesis/certificate.hpp>
#include <attensim/synthesis/design.hpp>

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <array>
#include <iostream>

using namespace attensim;

constexpr std::uint64_t memory_address = 0x1'0000;

struct Memory : sc_core::sc_module {
  explicit Memory(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.register_b_transport(this, &Memory::b_transport);
  }

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    bytes_written += payload.get_data_length();
    delay += to_sc_time(2 * microsecond);
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
  }

  tlm_utils::simple_target_socket<Memory> socket{"socket"};
  std::size_t bytes_written = 0;
};

struct Dma : sc_core::sc_module {
  SC_HAS_PROCESS(Dma);
  explicit Dma(const sc_core::sc_module_name& name) : sc_module(name) { SC_THREAD(copy_blocks); }

  void copy_blocks() {
    std::array<unsigned char, 1024> block{};
    for (;; wait(to_sc_time(100 * microsecond))) {
      tlm::tlm_generic_payload payload;
      payload.set_write();
      payload.set_address(memory_address);
      payload.set_data_ptr(block.data());
      payload.set_data_length(block.size());
      payload.set_streaming_width(block.size());
      sc_core::sc_time delay;
      socket->b_transport(payload, delay);
    }
  }

  tlm_utils::simple_initiator_socket<Dma> socket{"socket"};
};

int sc_main(int /*argc*/, char** /*argv*/) {
  Cpu cpu("cpu", {.clock = 200e6});
  const PeriodicTask display(
      "display", {.name = "display", .priority = 2, .timing = {.period = 20 * millisecond}, .wcet = 5 * millisecond},
      cpu);

  Bus bus("bus", {.protocol = "on_chip", .clock = 10e6, .arbitration = Arbitration::round_robin});
  Dma dma("dma");
  Memory memory("memory");
  bus.attach_initiator(dma.socket);
  bus.attach_target(memory.socket, memory_address, 0x1000);

  const LinearSystem pendulum{Matrix{{0, 1}, {9.81, 0}}, Matrix{{0.0}, {1.0}}};
  const LawConfig law = design_controller({.model = pendulum, .alpha = 2, .solver = "dense"});
  const bool certified = certify(law).certified();
  ControlLoop loop("loop",
                   {.name = "pendulum",
                    .plant = {.system = pendulum, .x0 = Vector{{0.2, 0}}},
                    .law = law,
                    .placement = {.priority = 1, .delay_budget = millisecond}},
                   {.cpu = &cpu, .bus = &bus});

  sc_core::sc_start(to_sc_time(5 * second));
  const double size = norm_inf(loop.plant().state());
  std::cout << "certified: " << certified << ", |x(5 s)| = " << size << ", DMA bytes: " << memory.bytes_written << '\n';
  return certified && size < 1e-3 && memory.bytes_written > 0 ? 0 : 1;
}
