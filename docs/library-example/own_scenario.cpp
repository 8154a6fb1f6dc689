// A scenario from a file, with a law, a task, a camera and a frame store of our own: own_scenario SCENARIO FOLDER
#include <attensim/cpu/periodic_task.hpp>
#include <attensim/laws/own_law.hpp>
#include <attensim/simulation/simulation.hpp>

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <array>
#include <iostream>

using namespace attensim;

constexpr std::uint64_t store_address = 0x1'0000;
constexpr std::size_t line_bytes = 256;

/// u = K x through a first-order filter, whose state is the law's memory.
class SmoothedFeedback : public Law {
 public:
  explicit SmoothedFeedback(const LawConfig& config)
      : K_(config.settings.at("gain")),
        keep_(config.settings.at("keep")(0, 0)),
        decision_{.input = Vector::Zero(config.model.inputs()), .interval = config.intervals.front()} {}

  const Decision& decide(const Request& request) override {
    decision_.input = keep_ * decision_.input + (1 - keep_) * (K_ * request.sample);
    return decision_;
  }

 private:
  Matrix K_;
  double keep_;
  Decision decision_;
};

struct FrameStore : sc_core::sc_module {
  explicit FrameStore(const sc_core::sc_module_name& name) : sc_module(name) {
    socket.register_b_transport(this, &FrameStore::b_transport);
  }

  void b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    ++lines;
    delay += to_sc_time(2 * microsecond);
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
  }

  tlm_utils::simple_target_socket<FrameStore> socket{"socket"};
  int lines = 0;
};

struct Camera : sc_core::sc_module {
  SC_HAS_PROCESS(Camera);
  explicit Camera(const sc_core::sc_module_name& name) : sc_module(name) { SC_THREAD(send_lines); }

  void send_lines() {
    std::array<unsigned char, line_bytes> line{};
    for (;; wait(to_sc_time(millisecond))) {
      tlm::tlm_generic_payload payload;
      payload.set_write();
      payload.set_address(store_address);
      payload.set_data_ptr(line.data());
      payload.set_data_length(line.size());
      payload.set_streaming_width(line.size());
      sc_core::sc_time delay;
      socket->b_transport(payload, delay);
    }
  }

  tlm_utils::simple_initiator_socket<Camera> socket{"socket"};
};

int sc_main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("give a scenario and a folder");
  register_law(
      "smoothed",
      {.settings = {{"gain", "The K of u = K x", Setting::Size::inputs, Setting::Size::states},
                    {.name = "keep", .help = "The share of the last input that stays", .fallback = Matrix{{0.5}}}},
       .make = [](const LawConfig& config, const LawContext&) { return std::make_unique<SmoothedFeedback>(config); }});
  Simulation simulation(argv[1]);

  const PeriodicTask display(
      "display", {.name = "display", .priority = 2, .timing = {.period = 20 * millisecond}, .wcet = 5 * millisecond},
      simulation.cpu("ecu"));
  Camera camera("camera");
  FrameStore store("store");
  simulation.bus("soc").attach_initiator(camera.socket, 0x200);
  simulation.bus("soc").attach_target(store.socket, store_address, line_bytes);

  const RunResult result = simulation.run(argv[2]);
  std::cout << result.text << "lines stored: " << store.lines << ", final angle: " << simulation.plant("arm").state()[0]
            << "\nResults are in " << result.folder.string() << '\n';
  return result.passed && store.lines > 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
