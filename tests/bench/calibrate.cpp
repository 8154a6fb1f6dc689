// The measuring half of scripts/calibrate.py: attensim_calibrate SOLVER
// Prints a line for each decision: the plant's number, then the cost terms. Under callgrind, each decision is also a
// dump.
#include "support/plants.hpp"

#include <attensim/controller/cost_model.hpp>

#include <fmt/format.h>
#include <valgrind/callgrind.h>
#include <systemc>

namespace {

using namespace attensim;

void measure(int plant, const LawConfig& config, const std::vector<Request>& requests) {
  const auto law = laws().at(config.name).make(config, {});
  // Firmware builds its models at start-up, so that work is done before the count.
  for (const Request& request : requests) law->decide(request);
  CALLGRIND_START_INSTRUMENTATION;
  for (const Request& request : requests) {
    CALLGRIND_ZERO_STATS;
    const attn_work work = law->decide(request).work;
    CALLGRIND_DUMP_STATS;

    fmt::print("{} {}\n", plant, fmt::join(cost_terms(work, config.model.states(), config.model.inputs()), " "));
  }
  CALLGRIND_STOP_INSTRUMENTATION;
}

}  // namespace

int sc_main(int argc, char** argv) {
  if (argc != 2) return 2;
  RandomStream random(1, "calibration");
  for (int plant = 0; plant < 60; ++plant) {
    const Index states = random.between(2, 14);
    const Index inputs = random.between((states + 3) / 4, std::min<Index>(states, 5));
    LawConfig law = test::random_law(random, states, inputs, random.uniform() < 0.6 ? "mac" : "aac");
    law.solver = argv[1];
    if (random.uniform() < 0.2) law.select = Selection::min_input;
    measure(plant, law, test::trajectory_requests(law, random, 12));
  }
  return 0;
}
